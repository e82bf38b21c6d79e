import { extremes, range, clamp } from '../base/numbers'
import type { Problem, Steps } from '../data/problem'
import { unwatched } from '../data/progress'
import { bandOf } from '../data/scan/crop'
import { objectSupportOf } from '../data/scan/object-support'
import type { Channel, Scan, Rows } from '../data/scan/scan'
import { DeviceArray } from '../device/array'
import { unwrapped } from '../geometry/coverage'
import { heightsSeen, fieldRadius } from '../geometry/field-of-view'
import { pixelAtAxis } from '../geometry/geometry'
import type { Grid } from '../geometry/grid'
import { filteredBackProjection } from '../solvers/analytic/filtered-back-projection'
import { startFilter } from '../solvers/start-image'
import { binOf, binned } from './binning'

/** A scan of one channel with fewer views and larger pixels, held in memory, and the grid of all that its rays cross. */
export interface CoarseCopy {
  readonly problem: Problem
  readonly views: readonly Float32Array[]
  /** The scan's views, columns and rows for each of its own. */
  readonly step: number
  readonly bin: readonly [number, number]
}

/** Only views that follow each other in angle can stand in for those between them. */
function viewStep(angles: readonly number[], perTurn: number): number {
  const turned = unwrapped(angles)
  const gaps = turned.slice(1).map((angle, view) => angle - turned[view])
  const [least, most] = extremes(gaps)
  return least * most > 0 ? Math.max(Math.floor(360 / perTurn / Math.max(-least, most) + 1e-6), 1) : 1
}

/** All that the rays cross within `radius` of the axis, at the detector's resolution but at most `maxAcross` wide. */
export function crossedGrid({ geometry, channels }: Scan, radius: number, maxAcross = Infinity): Grid {
  const [across, along] = pixelAtAxis(geometry)
  const coarser = Math.max((2 * radius) / across / maxAcross, 1)
  const [low, high] = heightsSeen(geometry, channels[0].angles.length, [0, geometry.rows - 1], radius / 2)
  const width = Math.ceil((2 * radius) / across / coarser)
  const slices = Math.max(Math.round((high - low) / along / coarser), 1)
  return {
    size: [width, width, slices],
    voxel: [across * coarser, across * coarser, (high - low) / slices],
    centre: [0, 0, (low + high) / 2],
  }
}

/** `across` is about how many voxels span the object, and how many views a turn keeps. */
export async function coarseCopy(given: Omit<Problem, 'grid'>, across: number): Promise<CoarseCopy> {
  const { scan } = given
  const { geometry } = scan
  const [{ angles, lineIntegrals }] = scan.channels
  const support = await objectSupportOf(scan)
  const radius = Math.min(support.radius, fieldRadius(geometry, angles))
  const [pitch, rowPitch] = pixelAtAxis(geometry)
  const columns = Math.max(Math.round((2 * radius) / across / pitch), 1)
  const bin = [columns, binOf(geometry, Math.max(Math.round((columns * pitch) / rowPitch), 1))[1]] as const
  const step = viewStep(angles, across)
  const kept = <T>(list: readonly T[]) => list.filter((_, view) => view % step === 0)

  const plain: Channel = { angles, lineIntegrals, electronicNoise: 0 }
  const small = binned({ ...scan, channels: [plain] }, bin)
  const views: Float32Array[] = []
  for (const view of kept(range(angles.length))) views.push(await small.channels[0].lineIntegrals(view))
  const { feedPerView, shifts } = geometry
  const coarse: Scan = {
    ...small,
    geometry: { ...small.geometry, feedPerView: feedPerView * step, shifts: shifts && kept(shifts) },
    channels: [{ angles: kept(angles), lineIntegrals: async (view) => views[view].slice(), electronicNoise: 0 }],
  }
  const problem = { ...given, scan: coarse, radius, grid: crossedGrid(coarse, radius), truncated: support.truncated }
  return { problem, views, step, bin }
}

/** Its FBP, with `added` added to its views. It is on another grid than the job's, so it is not shown. */
export function coarseImage({ problem, views }: CoarseCopy, added?: readonly Float32Array[]): Steps<DeviceArray> {
  const { angles } = problem.scan.channels[0]
  async function lineIntegrals(view: number) {
    const values = views[view].slice()
    if (added) for (let at = 0, more = added[view]; at < values.length; at++) values[at] += more[at]
    return values
  }
  return unwatched(filteredBackProjection(problem, { angles, lineIntegrals }, startFilter(problem)))
}

/** For each of `count` fine samples: the coarse one below it, the one above, and its share of the latter. */
export function between(count: number, bin: number, coarseCount: number) {
  const places = Float32Array.from(range(count), (at) => clamp((at - (bin - 1) / 2) / bin, 0, coarseCount - 1))
  const below = Int32Array.from(places)
  return { below, above: below.map((at) => Math.min(at + 1, coarseCount - 1)), share: places.map((at) => at % 1) }
}

/** The channel that a copy was made of, with smooth coarse views added to its line integrals. Its counts follow. */
export function withCoarseAdded(
  { geometry, channels: [channel] }: Scan,
  copy: CoarseCopy,
  added: readonly Float32Array[],
): Channel {
  const { columns } = geometry
  const coarse = copy.problem.scan.geometry
  const across = between(columns, copy.bin[0], coarse.columns)
  const down = between(geometry.rows, copy.bin[1], coarse.rows)
  const line = new Float32Array(coarse.columns)

  function addTo(values: Float32Array, view: number, [first, count]: Rows): Float32Array {
    const place = view / copy.step
    const [before, after] = [Math.floor(place), Math.ceil(place)].map((at) => added[Math.min(at, added.length - 1)])
    const { below, above, share } = across
    for (let row = first, at = 0; row < first + count; row++) {
      const [top, bottom, lower] = [down.below[row] * line.length, down.above[row] * line.length, down.share[row]]
      for (let k = 0; k < line.length; k++) {
        const early = before[top + k] + lower * (before[bottom + k] - before[top + k])
        const late = after[top + k] + lower * (after[bottom + k] - after[top + k])
        line[k] = early + (place % 1) * (late - early)
      }
      for (let column = 0; column < columns; column++, at++)
        values[at] += line[below[column]] + share[column] * (line[above[column]] - line[below[column]])
    }
    return values
  }
  const band = async (read: Channel['lineIntegrals'], view: number, rows: Rows) =>
    bandOf(await read(view, rows), columns, rows)
  async function counts(view: number, rows: Rows = [0, geometry.rows]): Promise<Float32Array> {
    const values = await band(channel.counts!, view, rows)
    const more = addTo(new Float32Array(values.length), view, rows)
    return values.map((count, at) => count * Math.exp(-more[at]))
  }
  return {
    ...channel,
    lineIntegrals: async (view, rows = [0, geometry.rows]) =>
      addTo(await band(channel.lineIntegrals, view, rows), view, rows),
    counts: channel.counts && counts,
  }
}
