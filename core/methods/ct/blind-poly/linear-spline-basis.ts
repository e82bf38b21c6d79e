import { clamp, range, sum } from '../../../base/numbers'

// One material under any spectrum transmits ∫ ι(κ) exp(-sκ) dκ along a path s. Here ι is a sum of linear B-splines on knots κ.

export const BLIND_SPLINES = 30
export const KNOWN_SPLINES = 100

/** Eight Gauss-Legendre points on (0, 1). The closed form of a spline's transform cancels badly on short paths. */
const LEGENDRE = (() => {
  const inner = [0.1834346424956498, 0.525532409916329, 0.7966664774136267, 0.9602898564975363]
  const shares = [0.362683783378362, 0.3137066458778873, 0.2223810344533745, 0.1012285362903763]
  return [-1, 1].flatMap((side) => inner.map((x, k) => ({ at: (1 + side * x) / 2, weight: shares[k] / 2 })))
})()

// Paths are tabulated more finely near 0, where the softest rays die: evenly in √(1 + s / BEND).
export const BEND = 0.25
export const INTERVALS = 1024
export const NODES_PER_ROOT = 64

export const pathAt = (node: number): number => BEND * ((1 + node / NODES_PER_ROOT) ** 2 - 1)

export const nodeAt = (path: number): number => (Math.sqrt(1 + path / BEND) - 1) * NODES_PER_ROOT

/** Splines of unit height whose knots rise by a constant ratio over three decades, with the middle one at 1. */
export class LinearSplineBasis {
  readonly ratio: number
  /** The spline whose peak is at κ = 1. */
  readonly middle: number
  /** Spline j stands on knots j, j + 1 and j + 2. */
  readonly knots: readonly number[]
  /** `transforms` at each tabulated path. */
  readonly table: readonly { values: Float64Array; slopes: Float64Array }[]

  constructor(readonly count: number) {
    this.ratio = 1000 ** (1 / count)
    this.middle = Math.floor(count / 2)
    this.knots = range(count + 2).map((knot) => this.ratio ** (knot - 1 - this.middle))
    this.table = range(INTERVALS + 1).map((node) => this.transforms(pathAt(node)))
  }

  /** Each spline's Laplace transform, and its derivative along the path. */
  transforms(path: number): { values: Float64Array; slopes: Float64Array } {
    const { count, knots } = this
    const [values, slopes] = [new Float64Array(count + 2), new Float64Array(count + 2)]
    for (let knot = 0; knot <= count; knot++) {
      const width = knots[knot + 1] - knots[knot]
      for (const { at, weight } of LEGENDRE) {
        const kappa = knots[knot] + at * width
        const term = weight * width * Math.exp(-path * kappa)
        values[knot] += (1 - at) * term
        values[knot + 1] += at * term
        slopes[knot] -= (1 - at) * term * kappa
        slopes[knot + 1] -= at * term * kappa
      }
    }
    return { values: values.slice(1, -1), slopes: slopes.slice(1, -1) }
  }

  /** The heights that stand for lines of these strengths at these κ. Each is shared so that its mean κ is kept. */
  heightsOf(kappas: ArrayLike<number>, strengths: ArrayLike<number>): Float64Array {
    const areas = this.table[0].values
    const centres = range(this.count).map((spline) => sum(this.knots.slice(spline, spline + 3)) / 3)
    const heights = new Float64Array(this.count)
    for (let line = 0; line < kappas.length; line++) {
      const kappa = clamp(kappas[line], centres[0], centres[this.count - 1])
      const spline = Math.min(
        centres.findLastIndex((centre) => centre <= kappa),
        this.count - 2,
      )
      const share = (kappa - centres[spline]) / (centres[spline + 1] - centres[spline])
      heights[spline] += ((1 - share) * strengths[line]) / areas[spline]
      heights[spline + 1] += (share * strengths[line]) / areas[spline + 1]
    }
    return heights
  }

  /**
   * The scale-and-shift adjustment. Heights moved up a knot predict the same data from an image smaller by the ratio;
   * this moves them until the last spline is in use, and gives the factor for the image.
   */
  shiftedUp(heights: Float64Array): { heights: Float64Array; imageFactor: number } {
    const shift = this.count - 1 - heights.findLastIndex((height) => height > 0)
    const imageFactor = this.ratio ** -shift
    return {
      heights: heights.map((_, spline) => (spline < shift ? 0 : heights[spline - shift] * imageFactor)),
      imageFactor,
    }
  }
}
