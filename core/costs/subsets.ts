import { clamp, goldenPlace, range, sum } from '../base/numbers'
import type { Problem } from '../data/problem'
import type { Scan } from '../data/scan/scan'
import type { DeviceArray } from '../device/array'
import { volumeShape, type Projector } from '../device/device'
import { turnsOf, isLimitedArc } from '../geometry/coverage'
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

export const viewsPerTurn = ({ geometry }: Scan, angles: readonly number[]): number =>
  angles.length / (isHelical(geometry) ? Math.max(turnsOf(angles), 1) : 1)

export const defaultSubsetCount = ({ scan }: Problem, angles: readonly number[], most = 24): number =>
  clamp(Math.floor(viewsPerTurn(scan, angles) / MIN_VIEWS), 1, most)

/** Views in a turn that are many for any grid up to twice as wide, and for a volume that is under two thirds as wide. */
const MANY_VIEWS = { wide: 480, narrow: 200 }

/** Whether FBP is a close start, so that a few passes by ordered subsets finish the image. */
export function hasManyViews({ scan, grid }: Problem): boolean {
  const { angles } = scan.channels[0]
  if (scan.projectedFrom || isLimitedArc(angles)) return false
  const views = viewsPerTurn(scan, angles)
  const across = Math.min(Math.max(grid.size[0], grid.size[1]), scan.geometry.columns)
  const suitsNarrow = grid.size[2] > 1 && views >= Math.max(MANY_VIEWS.narrow, 1.5 * across)
  return suitsNarrow || views >= Math.max(MANY_VIEWS.wide, across / 2)
}

/** With fewer sets of four views than this, a subset would see too few directions. */
const MIN_QUARTETS = 6

/** Whether views come in fours a quarter turn apart, which the CPU projects together through a single slice. */
function comeInFours({ grid }: Problem, angles: readonly number[]): boolean {
  const quarter = angles.length / 4
  const isPartner = (angle: number, view: number) => Math.abs(Math.abs(angle - angles[view]) - 90) < 1e-5
  return grid.size[2] === 1 && Number.isInteger(quarter) && angles.slice(quarter).every(isPartner)
}

/** A few subsets are given up if each then holds the same number of such fours. */
export function quickSubsetCount(problem: Problem, most?: number): number {
  const { angles } = problem.scan.channels[0]
  const usual = defaultSubsetCount(problem, angles, most)
  if (!comeInFours(problem, angles)) return usual
  const fewer = range(Math.ceil(usual / 3)).map((step) => usual - step)
  return fewer.find((count) => angles.length % (4 * count) === 0) ?? usual
}

/** The subsets that there will be: no more than a channel has views. */
export const possibleSubsets = ({ scan }: Problem, wanted: number): number =>
  Math.min(wanted, ...scan.channels.map(({ angles }) => angles.length))

/** Interleaved groups of the views, in an order that keeps each far in angle from those just before it. */
export function interleavedViews(views: number, wanted: number): number[][] {
  const count = Math.min(wanted, views)
  const byPlace = range(count).sort((a, b) => goldenPlace(a) - goldenPlace(b))
  return range(count).map((turn) => {
    const phase = byPlace.indexOf(turn)
    return range(views).filter((view) => view % count === phase)
  })
}

export function orderedSubsets(problem: Problem, angles: readonly number[], wanted: number): Subset[] {
  const { device, scan, grid, radius } = problem
  const poses = posesOf(scan.geometry, angles)
  const quarter = angles.length / 4
  const groups =
    quarter >= MIN_QUARTETS * wanted && comeInFours(problem, angles)
      ? interleavedViews(quarter, wanted).map((views) =>
          range(4).flatMap((turns) => views.map((view) => view + turns * quarter)),
        )
      : interleavedViews(angles.length, wanted)
  return groups.map((views) => {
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

/** Views that are enough for a smooth map, such as that of the rays' weights. */
const SAMPLED_VIEWS = 100

/** Nearly the same for a map that is only averaged, from a few of the subsets where they hold many views. */
export function backProjectSample<S extends Subset>(
  problem: Problem,
  subsets: readonly S[],
  rays: (subset: S) => DeviceArray,
): DeviceArray {
  if (!hasManyViews(problem)) return backProjectAll(problem, subsets, rays)
  const viewsIn = (some: readonly S[]) => sum(some.map(({ views }) => views.length))
  const share = SAMPLED_VIEWS / viewsPerTurn(problem.scan, problem.scan.channels[0].angles)
  const sample = subsets.slice(0, Math.ceil(share * subsets.length))
  const volume = backProjectAll(problem, sample, rays)
  return problem.device.update(volume, (x) => x.volume.times(x.scale), {
    volume,
    scale: viewsIn(subsets) / viewsIn(sample),
  })
}
