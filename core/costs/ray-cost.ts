import type { DeviceArray } from '../device/array'
import type { Input, Traced } from '../device/bind'
import type { Value } from '../device/formula/value'
import type { Subset } from './subsets'

/** One ray's cost, with its derivatives with respect to the line integral. */
export interface RayTerms {
  readonly value: Value
  readonly slope: Value
  /** That of a parabola which models the cost here. Never negative. */
  readonly curvature: Value
}

/** A data term that is a sum over rays, as parts of formulas. `Rays` is what was measured. */
export interface RayCost<Rays extends Input> {
  at(line: Value, rays: Traced<Rays>): RayTerms
  /** The curvature to expect near a good fit. */
  usualCurvature(rays: Traced<Rays>): Value
}

export interface RaySubset<Rays extends Input> extends Subset {
  readonly rays: Rays
}

export const weightedSquares: RayCost<{ data: DeviceArray; weights: DeviceArray }> = {
  at(line, { data, weights }) {
    const slope = line.minus(data).times(weights)
    return { value: line.minus(data).times(slope).over(2), slope, curvature: weights }
  },
  usualCurvature: ({ weights }) => weights,
}
