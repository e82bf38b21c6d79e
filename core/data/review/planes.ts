import { clamp, sum } from '../../base/numbers'
import { positionOf, type Axes, type Placement } from '../../geometry/grid'
import { add, cross, dot, norm, perAxis, scale, unit, type Vec3 } from '../../geometry/vector'

export const PLANE_NAMES = ['axial', 'coronal', 'sagittal'] as const

export type PlaneName = (typeof PLANE_NAMES)[number]

/** Where the screen's right and down point in the patient. */
export interface Plane {
  readonly across: Vec3
  readonly down: Vec3
}

/** Three planes at right angles to one another. */
export type Planes = Readonly<Record<PlaneName, Plane>>

const perPlane = <Value>(value: (name: PlaneName) => Value): Record<PlaneName, Value> => ({
  axial: value('axial'),
  coronal: value('coronal'),
  sagittal: value('sagittal'),
})

/** As a radiologist hangs them: seen from the feet, from the front and from the left. */
const hung = ([left, back, head]: Axes): Planes => ({
  axial: { across: left, down: back },
  coronal: { across: left, down: scale(head, -1) },
  sagittal: { across: back, down: scale(head, -1) },
})

export const PATIENT_PLANES = hung([
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
])

/** Into the screen. */
export const normalOf = ({ across, down }: Plane): Vec3 => cross(across, down)

export const areParallel = (a: Vec3, b: Vec3): boolean => Math.abs(dot(a, b)) > 1 - 1e-6

/** The planes of any three axes, each named and turned like the patient's plane nearest to it. */
export function planesAlong(axes: Axes): Planes {
  const orders = [0, 1, 2].flatMap((first) => [1, 2].map((turn) => perAxis((axis) => (first + turn * axis) % 3)))
  const fit = (order: Vec3) => sum(order.map((axis, patientAxis) => Math.abs(axes[axis][patientAxis])))
  const [left, back] = orders
    .reduce((best, order) => (fit(order) > fit(best) ? order : best))
    .map((axis, patientAxis) => scale(axes[axis], axes[axis][patientAxis] < 0 ? -1 : 1))
  return hung([left, back, cross(left, back)])
}

export const planeFacing = (planes: Planes, direction: Vec3): PlaneName | undefined =>
  PLANE_NAMES.find((name) => areParallel(normalOf(planes[name]), direction))

/** Rodrigues' rotation. Seen along `axis`, a positive angle turns clockwise. */
export function turned({ across, down }: Plane, axis: Vec3, angle: number): Plane {
  const turn = (vector: Vec3) => {
    const along = scale(axis, dot(axis, vector) * (1 - Math.cos(angle)))
    return unit(add(add(scale(vector, Math.cos(angle)), scale(cross(axis, vector), Math.sin(angle))), along))
  }
  return { across: turn(across), down: turn(down) }
}

/** Turning the crosshairs in one view leaves its picture still, and tilts the other two. */
export const turnedIn = (planes: Planes, still: PlaneName, angle: number): Planes =>
  perPlane((name) => (name === still ? planes[name] : turned(planes[name], normalOf(planes[still]), angle)))

/** How far one voxel reaches in a direction: along an axis, the voxel's own length. */
export const pitchAlong = ({ grid, axes }: Placement, direction: Vec3): number =>
  1 / norm(perAxis((axis) => dot(direction, axes[axis]) / grid.voxel[axis]))

/** The length of the volume's shadow on a direction. */
export const extentAlong = ({ grid, axes }: Placement, direction: Vec3): number =>
  sum(perAxis((axis) => Math.abs(dot(direction, axes[axis])) * grid.size[axis] * grid.voxel[axis]))

export const middleVoxel = (placement: Placement): Vec3 =>
  positionOf(
    placement,
    perAxis((axis) => placement.grid.size[axis] >> 1),
  )

/** Evenly spaced places along a direction, in mm from the patient's origin. */
export interface Stops {
  readonly first: number
  readonly step: number
  readonly count: number
}

/** The slices that cross a volume in a direction. Along one of its axes they are the voxels' centres. */
export function stopsAlong(placement: Placement, direction: Vec3): Stops {
  const step = pitchAlong(placement, direction)
  const reach = extentAlong(placement, direction) / 2
  const [anchor, centre] = [dot(middleVoxel(placement), direction), dot(placement.grid.centre, direction)]
  const before = Math.floor((anchor - centre + reach) / step)
  return { first: anchor - before * step, step, count: before + 1 + Math.floor((centre + reach - anchor) / step) }
}

export const nearestStop = ({ first, step, count }: Stops, place: number): number =>
  clamp(Math.round((place - first) / step), 0, count - 1)

/** A point moved along a direction until it lies at `place`. */
export const movedTo = (point: Vec3, direction: Vec3, place: number): Vec3 =>
  add(point, scale(direction, place - dot(point, direction)))

/** A point moved onto the nearest slice in a direction, and then `slices` further, as far as the volume goes. */
export function stepped(placement: Placement, point: Vec3, direction: Vec3, slices = 0): Vec3 {
  const stops = stopsAlong(placement, direction)
  const index = clamp(nearestStop(stops, dot(point, direction)) + slices, 0, stops.count - 1)
  return movedTo(point, direction, stops.first + index * stops.step)
}
