import type { Input, Traced } from '../device/bind'
import { max, type Value } from '../device/formula/value'
import type { RayCost } from './ray-cost'

export type Trusted<Rays extends Input> = { readonly measured: Rays; readonly most: number }

/**
 * The same cost, with each ray's part scaled so that its usual curvature is at most `most`. A ray that grazes a body has
 * a hundred times the counts of one through it. Voxels are too coarse to fit it, and would ring at the outline.
 */
export function withLimitedTrust<Rays extends Input>(cost: RayCost<Rays>): RayCost<Trusted<Rays>> {
  const trustIn = (measured: Traced<Rays>, most: Value) => most.over(max(cost.usualCurvature(measured), most))
  return {
    at(line, { measured, most }) {
      const { value, slope, curvature } = cost.at(line, measured)
      const trust = trustIn(measured, most)
      return { value: value.times(trust), slope: slope.times(trust), curvature: curvature.times(trust) }
    },
    usualCurvature: ({ measured, most }) => cost.usualCurvature(measured).times(trustIn(measured, most)),
  }
}
