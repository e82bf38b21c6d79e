import { clamp, range } from '../base/numbers'
import type { Problem } from '../data/problem'
import type { DeviceArray } from '../device/array'
import { volumeShape, type Projector } from '../device/device'
import { coverageOf, turnsOf } from '../geometry/coverage'
import { posesOf } from '../geometry/geometry'
import { isHelical } from '../geometry/helix'
import { planProjection } from '../geometry/projection-plan'

export interface Subset {
  readonly views: readonly number[]
  readonly projector: Projector
}

/** One subset's part of a data term, at the image as it stands. */
export interface SubsetSlope extends Disposable {
  readonly gradient: DeviceArray
  /** A separable bound on the curvature of the whole data term. */
  readonly curvature: DeviceArray
}

/** Fewer views than this in a subset no longer stand for the whole scan, and the iterates wander. */
const MIN_VIEWS = 12

export function defaultSubsetCount({ scan }: Problem, angles: readonly number[], most = 24): number {
  const turns = isHelical(scan.geometry) ? Math.max(turnsOf(angles), 1) : 1
  return clamp(Math.floor(angles.length / turns / MIN_VIEWS), 1, most)
}

/**
 * The CPU projects a single slice several times as fast where views lie a quarter turn apart. So a few subsets are
 * given up if each then keeps such views together.
 */
export function quickSubsetCount(problem: Problem, most?: number): number {
  const { angles } = problem.scan.channels[0]
  const usual = defaultSubsetCount(problem, angles, most)
  if (problem.grid.size[2] > 1 || coverageOf(angles).arc < 360) return usual
  const fewer = range(Math.ceil(usual / 3)).map((step) => usual - step)
  return fewer.find((count) => angles.length % (4 * count) === 0) ?? usual
}

/** The subsets that there will be: no more than a channel has views. */
export const possibleSubsets = ({ scan }: Problem, wanted: number): number =>
  Math.min(wanted, ...scan.channels.map(({ angles }) => angles.length))

/** Interleaved groups of the views, in an order that keeps each far in angle from those just before it. */
export function interleavedViews(views: number, wanted: number): number[][] {
  const count = Math.min(wanted, views)
  const goldenPlace = (turn: number) => (turn * 0.618033988749895) % 1
  const byPlace = range(count).sort((a, b) => goldenPlace(a) - goldenPlace(b))
  return range(count).map((turn) => {
    const phase = byPlace.indexOf(turn)
    return range(views).filter((view) => view % count === phase)
  })
}

export function orderedSubsets(
  { device, scan, grid, radius }: Problem,
  angles: readonly number[],
  wanted: number,
): Subset[] {
  const poses = posesOf(scan.geometry, angles)
  return interleavedViews(angles.length, wanted).map((views) => {
    const own = views.map((view) => poses[view])
    return { views, projector: device.projector(planProjection(scan.geometry, own, grid, radius)) }
  })
}

/** The sum over subsets of the back projection of `rays(subset)`, which is disposed afterwards. */
export function backProjectAll<S extends Subset>(
  { device, grid }: Problem,
  subsets: readonly S[],
  rays: (subset: S) => DeviceArray,
): DeviceArray {
  const volume = device.zeros(volumeShape(grid))
  for (const subset of subsets) {
    using projections = rays(subset)
    subset.projector.back(projections, volume)
  }
  return volume
}
