import { innerProduct } from '../../../base/numerics/matrix'
import type { Lookup } from '../../../device/formula/inputs'
import { clamp, floor, min, sqrt, type Value } from '../../../device/formula/value'
import { BEND, INTERVALS, NODES_PER_ROOT, pathAt, type LinearSplineBasis } from './linear-spline-basis'

/** Steps of the inverse table, which are even in the root of the line integral. */
const INVERSE_STEPS = 2048
const DEEPEST = 25

/** The line integral that is measured along each path: -ln of the transmission. It need not be 0 in air. */
export class HardeningCurve {
  /** At the tabulated paths. */
  private readonly integrals: Float64Array
  private readonly slopes: Float64Array

  constructor(
    readonly basis: LinearSplineBasis,
    readonly heights: Float64Array,
  ) {
    const transmitted = Float64Array.from(basis.table, ({ values }) => Math.max(innerProduct(values, heights), 1e-300))
    this.integrals = transmitted.map((share) => -Math.log(share))
    this.slopes = transmitted.map((share, node) => -innerProduct(basis.table[node].slopes, heights) / share)
  }

  /** No hardening: a single spline, and this line integral in air. */
  static straight(basis: LinearSplineBasis, air: number): HardeningCurve {
    const heights = new Float64Array(basis.count)
    heights[basis.middle] = Math.exp(-air) / basis.table[0].values[basis.middle]
    return new HardeningCurve(basis, heights)
  }

  get air(): number {
    return this.integrals[0]
  }

  /** For `curveAt`: Hermite's cubic on each interval, as four coefficients, so that float32 takes no differences. */
  cubics(): Float32Array {
    const { integrals, slopes } = this
    const table = new Float32Array(4 * INTERVALS)
    const pathPerNode = (node: number) => (2 * BEND * (1 + node / NODES_PER_ROOT)) / NODES_PER_ROOT
    for (let node = 0; node < INTERVALS; node++) {
      const rise = integrals[node + 1] - integrals[node]
      const [first, last] = [slopes[node] * pathPerNode(node), slopes[node + 1] * pathPerNode(node + 1)]
      table.set([integrals[node], first, 3 * rise - 2 * first - last, first + last - 2 * rise], 4 * node)
    }
    return table
  }

  /** Gives the path for a line integral. Below air it goes on straight, so that noise there keeps its mean. */
  inverse(): (integral: number) => number {
    const { integrals, slopes, air } = this
    const perRoot = INVERSE_STEPS / Math.sqrt(DEEPEST)
    const paths = new Float64Array(INVERSE_STEPS + 1)
    for (let step = 1, node = 0; step <= INVERSE_STEPS; step++) {
      const integral = air + (step / perRoot) ** 2
      while (node < INTERVALS - 1 && integrals[node + 1] < integral) node++
      const share = Math.min((integral - integrals[node]) / (integrals[node + 1] - integrals[node]), 1)
      paths[step] = pathAt(node + share)
    }
    return (integral) => {
      if (integral <= air) return (integral - air) / slopes[0]
      const place = Math.min(Math.sqrt(integral - air) * perRoot, INVERSE_STEPS - 1e-6)
      const step = Math.floor(place)
      return paths[step] + (place - step) * (paths[step + 1] - paths[step])
    }
  }
}

/** A curve's line integral and slope, from its `cubics`. Past the table's ends it goes on straight. */
export function curveAt(cubics: Lookup, path: Value): { integral: Value; slope: Value } {
  const inside = clamp(path, 0, pathAt(INTERVALS))
  const root = sqrt(inside.over(BEND).plus(1))
  const place = inside.times(NODES_PER_ROOT / BEND).over(root.plus(1))
  const node = min(floor(place), INTERVALS - 1)
  const t = place.minus(node)
  const [c0, c1, c2, c3] = [0, 1, 2, 3].map((power) => cubics.at(node.times(4).plus(power)))
  const perNode = c3.times(t).times(3).plus(c2.times(2)).times(t).plus(c1)
  const slope = perNode.times(NODES_PER_ROOT / (2 * BEND)).over(root)
  const integral = c3.times(t).plus(c2).times(t).plus(c1).times(t).plus(c0)
  return { integral: integral.plus(path.minus(inside).times(slope)), slope }
}
