import type { DeviceArray } from '../device/array'
import { volumeShape, type Projector } from '../device/device'
import { turnsOf } from '../geometry/coverage'
import { posesOf } from '../geometry/geometry'
import { isHelical } from '../geometry/helix'
import { planProjection } from '../geometry/projection-plan'
import type { Problem } from '../methods/method'
import { clamp, range } from '../numbers'

export interface Subset {
  readonly views: readonly number[]
  readonly projector: Projector
}

/** Fewer views than this in a subset no longer stand for the whole scan, and the iterates wander. */
const LEAST_VIEWS = 12

export function defaultSubsetCount({ scan }: Problem, angles: readonly number[], most = 24): number {
  const turns = isHelical(scan.geometry) ? Math.max(turnsOf(angles), 1) : 1
  return clamp(Math.floor(angles.length / turns / LEAST_VIEWS), 1, most)
}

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
