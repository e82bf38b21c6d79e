import { range, sum } from '../../../core/base/numbers'
import { seededRandom } from '../../../core/base/random'
import { resolveSettings } from '../../../core/base/settings'
import { PoissonCost } from '../../../core/costs/pet/poisson'
import type { EmissionProblem, SystemOperator } from '../../../core/costs/pet/problem'
import { poisson } from '../../../core/data/phantoms/noise'
import { evenAngles } from '../../../core/data/phantoms/simulate'
import { together } from '../../../core/device/array'
import type { Device } from '../../../core/device/device'
import { posesOf } from '../../../core/geometry/geometry'
import type { Grid } from '../../../core/geometry/grid'
import { planProjection } from '../../../core/geometry/projection-plan'
import type { EmissionMethod } from '../../../core/methods/pet/method'
import { columnsOf, relativeGap } from '../arrays'
import { withCosts } from '../costs-of'
import { scanner } from '../scans'
import type { Raster } from './pictures'

export interface FlatScan {
  activity: Raster
  /** Expected counts in the whole scan. */
  trues: number
  randoms?: number
  /** In 1/mm. */
  attenuation?: Raster
  edge?: number
  slices?: number
  voxel?: number
  views?: number
  columns?: number
  arc?: number
  seed?: number
  /** The counts of a bin, by default Poisson. */
  draw?(random: () => number, mean: number, bin: number): number
}

/** An emission scan of stacked slices with parallel lines, which counts the work done on it. Arrays are in the device's order. */
export async function flatEmission(device: Device, scan: FlatScan) {
  const { edge = 16, slices = 1, voxel = 4, views = edge, columns = edge, arc = 180, randoms = 0, seed = 1 } = scan
  const grid: Grid = { size: [edge, edge, slices], voxel: [voxel, voxel, voxel], centre: [0, 0, 0] }
  const geometry = scanner({ type: 'parallel', columns, rows: slices, pixelSize: [voxel, voxel] })
  const planOf = (angles: number[]) => planProjection(geometry, posesOf(geometry, angles), grid)
  const angles = evenAngles(views, arc)
  const lines = device.projector(planOf(angles))
  const sampled = (picture: Raster) =>
    Float32Array.from(range(edge * edge * slices), (at) => {
      const [x, y] = [Math.floor(at / slices) % edge, Math.floor(at / slices / edge)]
      return picture((2 * x + 1) / edge - 1, (2 * y + 1) / edge - 1, (2 * (at % slices) + 1) / slices - 1)
    })
  const integrals = (picture: Raster) => lines.forward(device.zeros(lines.volumeShape).write(sampled(picture))).read()

  const survival = (await integrals(scan.attenuation ?? (() => 0))).map((integral) => Math.exp(-integral))
  const unscaled = (await integrals(scan.activity)).map((integral, bin) => integral * survival[bin])
  const scale = scan.trues / sum(unscaled)
  const background = unscaled.map(() => randoms / unscaled.length)
  const random = seededRandom(seed)
  const counts = unscaled.map((value, bin) => (scan.draw ?? poisson)(random, scale * value + background[bin], bin))

  /** In pairs of a forward and a back projection of the whole scan. */
  const work = { pairs: 0 }
  function subset(chosen: number[]) {
    const plain = device.projector(planOf(chosen.map((view) => angles[view])))
    const { volumeShape, projectionShape } = plain
    const part = (values: Float32Array) =>
      chosen.reduce((array, view, place) => {
        const size = columns * slices
        return array.write(values.subarray(view * size, (view + 1) * size), place * size)
      }, device.zeros(projectionShape))
    const factors = part(survival)
    const projector: SystemOperator = {
      volumeShape,
      projectionShape,
      forward(image, into = device.zeros(projectionShape)) {
        work.pairs += chosen.length / views / 2
        using bins = plain.forward(image)
        return device.update(into, (x) => x.into.plus(x.bins.times(x.factors)), { into, bins, factors })
      },
      back(bins, into) {
        work.pairs += chosen.length / views / 2
        using weighted = device.map((x) => x.bins.times(x.factors), { bins, factors })
        return plain.back(weighted, into)
      },
    }
    const arrays = { counts: part(counts), background: part(background), sensitivity: plain.back(factors) }
    return { projector, ...arrays, [Symbol.dispose]() {} }
  }

  const warnings: string[] = []
  const problem: EmissionProblem = {
    device,
    grid,
    views,
    subsets: async (count) =>
      together(range(count).map((first) => subset(range(views).filter((view) => view % count === first)))),
    totalCounts: sum(counts),
    totalBackground: sum(background),
    warn: (sentence) => void warnings.push(sentence),
    chose() {},
  }
  const truth = sampled(scan.activity).map((value) => scale * value)
  const data = subset(range(views))

  /** The mean of an image where `region` is not 0, in the unit of `activity`. */
  function meanIn(image: ArrayLike<number>, region: (x: number, y: number, z: number) => unknown) {
    const mask = sampled((...at) => Number(Boolean(region(...at))))
    return sum(mask.map((inside, at) => inside * image[at])) / sum(mask) / scale
  }

  /** The root mean square error, in per cent of the truth's. */
  const error = (image: ArrayLike<number>) => 100 * relativeGap(image, truth)

  async function run(method: EmissionMethod, settings = {}) {
    work.pairs = 0
    const { outcome, costs } = await withCosts(method.run(problem, resolveSettings(method.settings, settings)))
    return { image: await outcome.read(), costs, pairs: work.pairs }
  }

  /** The system matrix, for a small scan. */
  async function rows() {
    const columns = await columnsOf(device, data.projector)
    return range(counts.length).map((bin) => columns.map((column) => column[bin]))
  }

  const cost = new PoissonCost(device, data)
  const ones = device.filled(lines.volumeShape, 1)
  const rowSums = cost.rowSums()
  const sensitivity = (await device.dot(data.sensitivity, ones)) / ones.length
  /** A new flat image that gives the expected trues. */
  const uniform = () => device.filled(ones.shape, Math.max(scan.trues, 1) / sensitivity / ones.length)
  const measures = { sampled, meanIn, error, work, warnings }
  return {
    device,
    problem,
    grid,
    data,
    cost,
    rowSums,
    sensitivity,
    counts,
    background,
    truth,
    ...measures,
    uniform,
    rows,
    run,
  }
}

export type FlatEmission = Awaited<ReturnType<typeof flatEmission>>
