import type { DeviceArray } from '../device/array'
import { voxelIndex } from '../device/formula/inputs'
import { max, select, type Value } from '../device/formula/value'
import { firstVoxel, type Grid } from '../geometry/grid'

// The two halves of f(x) = L(x) + r(x), as a proximal gradient solver sees them. Arrays returned are new ones.

/** L(x) = F(Ax). A solver keeps Ax, so it pays for A only where linearity cannot give it. */
export interface SmoothCost {
  /** Ax. It must be linear: a background belongs in F. */
  project(image: DeviceArray): DeviceArray
  /** F, centred so that a perfect fit gives 0. Infinity outside its domain. */
  value(projection: DeviceArray): Promise<number>
  /** The gradient of L with respect to the image. */
  gradient(projection: DeviceArray): DeviceArray
}

/** The nearest allowed value of the voxel at hand. */
export type Constraint = (value: Value) => Value

/** When an iterative proximal map may stop: at so small a change in its image, or so small a relative duality gap. */
export type InnerStop = { readonly change: number } | { readonly gap: number }

/** A convex penalty r, with its weight, on a convex set. */
export interface ProximalMap {
  readonly constraint: Constraint
  value(image: DeviceArray): Promise<number>
  /** The allowed x that minimises ‖x - point‖² / 2 + step r(x). */
  apply(point: DeviceArray, step: number, stop: InnerStop): Promise<DeviceArray>
}

export const nonNegative: Constraint = (value) => max(value, 0)

/** 0 farther than `radius` from the axis, where no ray would hold a penalty back. */
export function zeroOutside(grid: Grid, radius: number, inside: Constraint = (value) => value): Constraint {
  const first = firstVoxel(grid)
  return (value) => {
    const [x, y] = [voxelIndex.x(), voxelIndex.y()].map((at, axis) => at.times(grid.voxel[axis]).plus(first[axis]))
    const squaredDistance = x.squared().plus(y.squared())
    return select(squaredDistance.atMost(radius ** 2), inside(value), 0)
  }
}

export const nonNegativeWithin = (grid: Grid, radius: number): Constraint => zeroOutside(grid, radius, nonNegative)
