import { quantile, range, rootMeanSquare, rounded } from '../base/numbers'
import { fitPolynomial, polynomialAt } from '../base/numerics/polynomial'
import { bandOf } from '../data/scan/crop'
import { openBeamIn, type Channel } from '../data/scan/scan'
import type { Table } from '../physics/beam'
import { linearCurve } from '../physics/curve'
import type { CylinderFit } from './water-cylinder'

// What no spectrum explains of a water scan, such as some of its scatter, is taken up by a curve.

const ROWS = 17
/** A curve that moves the readings by a smaller share of the deepest, about 1 HU, is not worth having. */
const WORTH = 0.001

/** A beam's `waterCurve`, from what its fit leaves. */
export function waterCurveOf({ samples, residuals }: CylinderFit): Table | undefined {
  const deepest = quantile(
    samples.map(({ integral }) => integral),
    0.98,
  )
  // The model's reading stands for the measured one, whose noise is also in the residual.
  const points = samples.map(({ integral }, i) => [(integral + residuals[i]) / deepest, residuals[i]])
  const terms = fitPolynomial(points, 3, 1)
  if (rootMeanSquare(points.map(([depth]) => polynomialAt(terms, depth))) < WORTH * deepest) return undefined
  return range(ROWS).map((row) => {
    const added = polynomialAt(terms, row / (ROWS - 1))
    return [rounded((deepest * row) / (ROWS - 1) - added), rounded(added)]
  })
}

/** The channel as its beam's spectrum alone would have measured it. Beyond the curve's end its last value holds. */
export function withWaterCurve(channel: Channel, columns: number): Channel {
  if (!channel.beam?.waterCurve) return channel
  const added = linearCurve(channel.beam.waterCurve)
  const { counts } = channel
  return {
    ...channel,
    lineIntegrals: async (view, rows) => (await channel.lineIntegrals(view, rows)).map((value) => value + added(value)),
    counts:
      counts &&
      (async (view, rows) => {
        const [values, whole] = [await counts(view, rows), openBeamIn(channel, view)!]
        const open = rows && values.length < whole.length ? bandOf(whole, columns, rows) : whole
        return values.map((count, at) => (count > 0 ? count * Math.exp(-added(Math.log(open[at] / count))) : count))
      }),
  }
}
