import { degrees, radians } from '../base/numbers'
import { coverageOf } from './coverage'
import { fanAngle, hasIndependentRows, pixelAtAxis, type Geometry } from './geometry'
import type { Grid } from './grid'
import { pitchOf, wobbleOf } from './helix'

/** How far from the axis a column's ray passes. */
export function rayDistance(geometry: Geometry, column: number): number {
  return geometry.type === 'parallel'
    ? Math.abs(column - geometry.centre[0]) * geometry.pixelSize[0]
    : geometry.sourceToAxis * Math.abs(Math.sin(fanAngle(geometry, column)))
}

/** Columns from the axis to the detector's nearer and farther edge. */
export function halfWidths({ centre, columns }: Geometry): [number, number] {
  const sides = [centre[0] + 0.5, columns - 0.5 - centre[0]]
  return [Math.min(...sides), Math.max(...sides)]
}

/** Degrees. An offset detector loses less by spanning such an opening than by halving its field of view. */
export const BRIDGED = 15

/** On a full turn, a detector shifted well to one side sees as far as its longer half reaches. */
export function isOffsetScan(geometry: Geometry, angles: readonly number[]): boolean {
  const [near, far] = halfWidths(geometry)
  return near < 0.8 * far && pitchOf(geometry, angles) <= 1.001 && coverageOf(angles, BRIDGED).arc === 360
}

/** Degrees of rotation that a complete slice needs. */
export function neededArc(geometry: Geometry, angles: readonly number[]): number {
  if (isOffsetScan(geometry, angles)) return 360
  return 180 + 2 * degrees(fanAngle(geometry, geometry.centre[0] + halfWidths(geometry)[0]))
}

/** The radius within which every point is seen from all directions that the scan has. */
export function fieldRadius(geometry: Geometry, angles: readonly number[]): number {
  if (geometry.type === 'tomosynthesis') return 1e9
  const reach = halfWidths(geometry)[isOffsetScan(geometry, angles) ? 1 : 0]
  return rayDistance(geometry, geometry.centre[0] + Math.max(reach, 0))
}

/** How far from the axis a grid's farthest corner lies. */
export const reachOf = ({ size, voxel, centre }: Grid): number =>
  Math.hypot(...[0, 1].map((axis) => Math.abs(centre[axis]) + (size[axis] * voxel[axis]) / 2))

/** The least and greatest factor by which a height at the axis grows along a ray, within `radius` of the axis. */
export function divergence(geometry: Geometry, radius: number): [number, number] {
  const share = hasIndependentRows(geometry) ? 0 : Math.min(radius / geometry.sourceToAxis, 0.95)
  return [1 - share, 1 + share]
}

/** The z range that the rays of rows `first` to `last` cross within `radius` of the axis, over all views. */
export function heightsSeen(
  geometry: Geometry,
  views: number,
  [first, last]: readonly number[],
  radius: number,
): [number, number] {
  const pitch = pixelAtAxis(geometry)[1]
  const edges = [first - 0.5, last + 0.5].map((row) => (geometry.centre[1] - row) * pitch)
  const sources = [geometry.startZ, geometry.startZ + (views - 1) * geometry.feedPerView]
  const heights = divergence(geometry, radius).flatMap((factor) =>
    edges.flatMap((edge) => sources.map((z) => z + edge * factor)),
  )
  return [Math.min(...heights) - wobbleOf(geometry), Math.max(...heights) + wobbleOf(geometry)]
}

/** Tomosynthesis, or a cone beam that only rocks about the y axis. Either resolves slices across y, and depth poorly. */
export function isTomosynthesis({ type }: Geometry, angles: readonly number[]): boolean {
  return (
    type === 'tomosynthesis' ||
    (type === 'cone' &&
      coverageOf(angles).arc < 90 &&
      angles.every((angle) => Math.abs(Math.cos(radians(angle))) > 0.8))
  )
}
