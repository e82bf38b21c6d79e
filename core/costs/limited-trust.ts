import type { Input, Traced } from '../device/bind'
import { max, type Value } from '../device/formula/value'
import type { RayCost } from './ray-cost'

export type Trusted<Rays extends Input> = { readonly measured: Rays; readonly maxWeight: number }

/**
 * The same cost, with each ray's part scaled so that its usual curvature is at most `maxWeight`. A ray that grazes a body has
 * a hundred times the counts of one through it. Voxels are too coarse to fit it, and would ring at the outline.
 */
export function withLimitedTrust<Rays extends Input>(cost: RayCost<Rays>): RayCost<Trusted<Rays>> {
  const trustIn = (measured: Traced<Rays>, maxWeight: Value) =>
    maxWeight.over(max(cost.usualCurvature(measured), maxWeight))
  return {
    at(line, { measured, maxWeight }) {
      const { value, slope, curvature } = cost.at(line, measured)
      const trust = trustIn(measured, maxWeight)
      return { value: value.times(trust), slope: slope.times(trust), curvature: curvature.times(trust) }
    },
    usualCurvature: ({ measured, maxWeight }) => cost.usualCurvature(measured).times(trustIn(measured, maxWeight)),
  }
}
