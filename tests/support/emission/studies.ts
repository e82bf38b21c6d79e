// The papers' experiments on look-alike objects. The tests run them small, and the figures larger.
import { mean, range } from '../../../core/base/numbers'
import { LangePrior } from '../../../core/costs/pet/lange-prior'
import { Differences } from '../../../core/costs/total-variation'
import { poisson } from '../../../core/data/phantoms/noise'
import type { DeviceArray } from '../../../core/device/array'
import type { Device } from '../../../core/device/device'
import { max, ratioOrZero } from '../../../core/device/formula/value'
import { admmEm } from '../../../core/solvers/pet/admm-em'
import { interiorPoint, type InteriorPointOptions } from '../../../core/solvers/pet/interior-point'
import { withCosts } from '../costs-of'
import { admmLandweber, mapEm } from './baselines'
import { flatEmission, type FlatEmission } from './flat-scan'
import { CHEST, HEAD } from './pictures'

/** The counts of a scan whose randoms, 30% of its trues, were measured apart and subtracted. */
export const subtracted = (random: () => number, trues: number) =>
  poisson(random, 1.3 * trues) - poisson(random, 0.3 * trues)

export const plugInWeights = ({ device, data }: FlatEmission) =>
  device.map((x) => ratioOrZero(1, max(x.counts, 10)), { counts: data.counts })

/** Teng and others' head. Their β, ρ and errors count a pixel by the counts that it gives. */
export async function admmEmStudy(device: Device, edge: number) {
  const scan = await flatEmission(device, { activity: HEAD, edge, trues: 30.5 * edge ** 2, draw: subtracted })
  const { data, sensitivity: unit } = scan
  const paper = { weight: 1e-2 * unit, penalty: 1e-4 * unit ** 2 }
  const options = { data, weights: plugInWeights(scan), differences: new Differences(scan.grid), ...paper }
  const errorOf = async (image: DeviceArray) =>
    unit * mean((await image.read()).map((x, at) => Math.abs(x - scan.truth[at])))
  async function em(iterations: number, updates: number, changes = {}) {
    scan.work.pairs = 0
    const { outcome, costs } = await withCosts(
      admmEm(device, scan.uniform(), { ...options, iterations, updates, ...changes }),
    )
    return { error: await errorOf(outcome), cost: costs.at(-1)!, iterations: costs.length, pairs: scan.work.pairs }
  }
  async function landweber(iterations: number) {
    const longestRow = await device.max((x) => x.rowSums, { rowSums: scan.rowSums })
    const image = scan.uniform()
    admmLandweber(scan, image, { ...options, iterations, updates: 1 }, 1 / (longestRow / unit + 8e-2) / unit ** 2)
    return await errorOf(image)
  }
  return { em, landweber, isra: (iterations: number) => em(iterations, 1, { weight: 0, penalty: 1e-20, tolerance: 0 }) }
}

/** Johnson and Sofer's weak prior on a head, from a flat start. */
export async function interiorPointStudy(device: Device, edge = 48, gamma = 3e-4) {
  const scan = await flatEmission(device, { activity: HEAD, edge, views: 1.25 * edge, trues: 21.7 * edge ** 2 })
  const { cost, rowSums, sensitivity } = scan
  // Our nearest neighbours weigh a half, and the paper's 1.
  const [weight, knee] = [2 * gamma * sensitivity, 1 / sensitivity]
  const entries = device.map((x) => x.rowSums.over(edge), { rowSums })
  const posterior = { cost, prior: new LangePrior(scan.grid), weight, knee, entries }
  async function solve(options: Pick<InteriorPointOptions, 'variant'> & Partial<InteriorPointOptions>) {
    scan.work.pairs = 0
    const image = scan.uniform()
    const { outcome, costs } = await withCosts(
      interiorPoint(device, image, { ...posterior, iterations: 200, ...options }),
    )
    return { ...outcome, image, cost: costs.at(-1)!, steps: costs.length, pairs: scan.work.pairs }
  }
  async function emIterationsTo(goal: number, most: number) {
    let done = 0
    for await (const value of mapEm(scan, scan.uniform(), weight, knee)) if (value <= goal || ++done >= most) break
    return done
  }
  return { scan, posterior, solve, emIterationsTo }
}

/** Harmany and others' chest over 135°, with their 12 counts for each pixel. */
export const limitedAngleChest = (device: Device, edge: number) =>
  flatEmission(device, { ...CHEST, edge, voxel: 400 / edge, arc: 135, trues: 12.2 * edge ** 2 })

/** Gu's chest with a background of a tenth. */
export const chestWithBackground = (device: Device, edge: number, trues: number) =>
  flatEmission(device, { ...CHEST, edge, voxel: 400 / edge, views: Math.round(0.7 * edge), trues, randoms: trues / 10 })

/** The lowest error among some strengths, as the papers tune theirs. */
export async function tuned(scan: FlatEmission, method, settings: object, strengths = [0.5, 1, 2]) {
  const runs = []
  for (const at of range(strengths.length)) {
    const run = await scan.run(method, { ...settings, strength: strengths[at] })
    runs.push({ ...run, strength: strengths[at], error: scan.error(run.image) })
  }
  return runs.reduce((best, run) => (run.error < best.error ? run : best))
}
