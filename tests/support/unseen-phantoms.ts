import { mean, range } from '../../core/base/numbers'
import { seededRandom } from '../../core/base/random'
import { blurred } from '../../core/costs/operators/blur'
import type { Recipe } from '../../core/data/job'
import { poisson } from '../../core/data/phantoms/noise'
import { evenAngles } from '../../core/data/phantoms/simulate'
import type { Scan } from '../../core/data/scan/scan'
import type { Device } from '../../core/device/device'
import { downloadView, downloadVolume, uploadVolume } from '../../core/device/layout'
import { posesOf } from '../../core/geometry/geometry'
import type { Grid, Volume } from '../../core/geometry/grid'
import { planProjection } from '../../core/geometry/projection-plan'
import { run, scanner, WATER } from './scans'

/** Inside it or not, for x and y from -1 to 1; and its value in HU. A later region covers an earlier one. */
type Region = readonly [(x: number, y: number) => boolean, number | ((x: number, y: number) => number)]

const box = (cx: number, cy: number, a: number, b: number) => (x: number, y: number) =>
  Math.abs(x - cx) < a && Math.abs(y - cy) < b

const polygon = (cx: number, cy: number, radius: number, sides: number) => (x: number, y: number) =>
  range(sides).every(
    (k) =>
      (x - cx) * Math.cos(0.3 + (2 * Math.PI * k) / sides) + (y - cy) * Math.sin(0.3 + (2 * Math.PI * k) / sides) <
      radius,
  )

const lobed = (cx: number, cy: number, radius: number, lobes: number) => (x: number, y: number) =>
  Math.hypot(x - cx, y - cy) < radius * (1 + 0.25 * Math.cos(lobes * Math.atan2(y - cy, x - cx)))

const bars = (cx: number, cy: number, pitch: number) => (x: number, y: number) =>
  box(cx, cy, 0.2, 0.2)(x, y) && (x + 0.2 * y + 2) % pitch < pitch / 2

/** The shipped denoiser learnt from ellipses alone. These have none. */
export const UNSEEN_PHANTOMS: Record<string, readonly Region[]> = {
  polygons: [
    [polygon(0, 0, 0.78, 6), 0],
    [polygon(-0.35, -0.3, 0.13, 3), 300],
    [polygon(0.35, -0.3, 0.17, 4), -100],
    [polygon(0.3, 0.35, 0.17, 5), 40],
    [box(-0.35, 0.3, 0.22, 0.08), 900],
    [box(0, 0, 0.1, 0.1), 15],
  ],
  bars: [
    [box(0, 0, 0.68, 0.62), 0],
    [bars(-0.33, -0.3, 0.16), 120],
    [bars(0.33, -0.3, 0.12), -200],
    [bars(-0.33, 0.3, 0.09), 500],
    [bars(0.33, 0.3, 0.06), 1000],
  ],
  'rings and wedges': [
    [polygon(0, 0, 0.8, 8), 20],
    [(x, y) => Math.abs(Math.hypot(x, y) - 0.7) < 0.05, 700],
    [(x, y) => Math.abs(Math.hypot(x, y) - 0.55) < 0.07, -90],
    [(x, y) => Math.hypot(x, y) < 0.45 && Math.sin(5 * Math.atan2(y, x)) > 0, 100],
  ],
  'lobes and shading': [
    [lobed(0, 0, 0.7, 3), (x, y) => 60 * x + 30 * Math.sin(7 * y)],
    [lobed(0.4, 0, 0.22, 7), (x, y) => -750 + 80 * Math.sin(25 * x) * Math.sin(20 * y)],
    [lobed(-0.25, 0.35, 0.18, 5), 250],
    [lobed(-0.22, -0.35, 0.18, 4), (_, y) => 70 - 150 * y],
  ],
}

/** A smaller region's mean is mostly noise. */
const FEWEST_VOXELS = 50

/** A parallel-beam scan of a phantom 240 mm across, with and without photon noise, and each voxel's region. */
export async function unseenScan(device: Device, regions: readonly Region[], photons: number, edge = 128) {
  const grid: Grid = { size: [edge, edge, 1], voxel: [240 / edge, 240 / edge, 1], centre: [0, 0, 0] }
  const placeOf = (at: number, dx = 0, dy = 0) =>
    [(at % edge) + dx, Math.floor(at / edge) + dy].map((index) => (2 * index + 1) / edge - 1)
  const regionAt = ([x, y]: number[]) => regions.findLastIndex(([inside]) => inside(x, y))
  function valueAt([x, y]: number[]) {
    const [, value = -1000] = regions[regionAt([x, y])] ?? []
    return typeof value === 'number' ? value : value(x, y)
  }
  const corners = [-0.25, 0.25].flatMap((dx) => [-0.25, 0.25].map((dy) => [dx, dy]))
  const values = Float32Array.from(range(edge * edge), (at) =>
    mean(corners.map(([dx, dy]) => valueAt(placeOf(at, dx, dy)))),
  )
  const geometry = scanner({ type: 'parallel', columns: edge + 8, pixelSize: [grid.voxel[0], 1] })
  const angles = evenAngles(2 * edge, 180)
  using volume = uploadVolume(
    device,
    grid,
    values.map((hu) => WATER * (1 + hu / 1000)),
  )
  using projections = device.projector(planProjection(geometry, posesOf(geometry, angles), grid)).forward(volume)
  const views = await Promise.all(angles.map((_, view) => downloadView(projections, view)))
  const channel = { angles, electronicNoise: 0, lineIntegrals: async (view: number) => views[view].slice() }
  const exact: Scan = { name: 'unseen', geometry, channels: [channel], waterMu: WATER, warnings: () => [], close() {} }
  async function lineIntegrals(view: number) {
    const random = seededRandom(view + 1)
    const integrals = await channel.lineIntegrals(view)
    return integrals.map((integral) =>
      Math.log(photons / Math.max(poisson(random, photons * Math.exp(-integral)), 0.5)),
    )
  }
  const noisy: Scan = { ...exact, channels: [{ ...channel, lineIntegrals }] }
  const labels = range(edge * edge).map((at) => regionAt(placeOf(at)))
  return { exact, noisy, grid, labels }
}

/**
 * A recipe against the Gaussian filter of the best width, both judged in the object against the FBP of the scan without
 * noise; and the most that it moves a region's mean from where plain FBP has it, without and with its outer two voxels.
 */
export async function denoisingScore(
  device: Device,
  { exact, noisy, grid, labels }: { exact: Scan; noisy: Scan; grid: Grid; labels: readonly number[] },
  recipe: Recipe = { method: 'fbp', settings: { denoise: true } },
) {
  const imageOf = async (scan: Scan, how: Recipe): Promise<Volume> =>
    (await run(device, scan, { ...how, size: grid.size, voxel: grid.voxel })).maps[0]
  const [clean, plain, denoised] = [
    await imageOf(exact, { method: 'fbp' }),
    await imageOf(noisy, { method: 'fbp' }),
    await imageOf(noisy, recipe),
  ]
  const errorOf = (values: Float32Array) =>
    Math.sqrt(mean(values.map((value, at) => (value - clean.values[at]) ** 2).filter((_, at) => labels[at] >= 0)))

  using start = uploadVolume(device, grid, plain.values)
  let gaussian = plain.values
  for (const step of range(24)) {
    using smoothed = blurred(device, grid, start, 0.2 * 1.15 ** step * grid.voxel[0])
    const values = await downloadVolume(smoothed)
    if (errorOf(values) < errorOf(gaussian)) gaussian = values
  }
  const moves = denoised.values.map((value, at) => value - plain.values[at])
  const [edge] = grid.size
  const isInner = (at: number) =>
    [-2, 0, 2].every((dy) => [-2, 0, 2].every((dx) => labels[at + dy * edge + dx] === labels[at]))
  const worstShift = (counts: (at: number) => boolean) =>
    Math.max(
      ...[...new Set(labels)]
        .map((label) => moves.filter((_, at) => label >= 0 && labels[at] === label && counts(at)))
        .map((region) => (region.length < FEWEST_VOXELS ? 0 : Math.abs(mean(region)))),
    )
  return {
    images: { plain, denoised, gaussian: { ...plain, values: gaussian } },
    errors: { plain: errorOf(plain.values), gaussian: errorOf(gaussian), denoised: errorOf(denoised.values) },
    gain: 20 * Math.log10(errorOf(gaussian) / errorOf(denoised.values)),
    shift: worstShift(isInner),
    shiftWithEdges: worstShift(() => true),
  }
}
