import { mean, median, quantile, radians, range } from '../../base/numbers'
import { applied, innerProduct, inverse } from '../../base/numerics/matrix'
import { airIn } from '../../data/scan/air-level'
import { fanAngle, pixelAtAxis } from '../../geometry/geometry'
import type { ViewStack } from './view-stack'

/** Beam hardening and scatter move a shadow's centre by about this share of its spread, whatever the fit's residual. */
const MODEL_ERROR = 0.005

/** Columns at each side. They are few, since an object often fills nearly all of the detector. */
const MARGIN = 4

/** What air reads at the sides. Nothing if the object reaches there in any view. */
function airAround(frames: readonly Float32Array[]): number | undefined {
  const sample = frames.map((profile) => airIn(profile, { rows: 1, columns: profile.length }, MARGIN))
  const air = median(sample.map(({ level }) => level))
  const contrast = median(sample.map((view) => view.contrast))
  const darker = sample.map((view) => view.darker)
  return contrast > air && quantile(darker, 0.9) - air < 0.1 * contrast ? air : undefined
}

/** The mean and variance of where a view's mass lies, in columns from `centre`. */
function momentsOf(profile: Float32Array, air: number, { geometry }: ViewStack): [number, number] {
  const flat = geometry.detector === 'flat'
  let [mass, first, second] = [0, 0, 0]
  profile.forEach((value, column) => {
    const fan = fanAngle(geometry, column)
    const place = (column - geometry.centre[0]) * (flat || fan === 0 ? 1 : Math.tan(fan) / fan)
    const weight = (value - air) * (flat ? Math.cos(fan) : 1 / Math.cos(fan))
    mass += weight
    first += weight * place
    second += weight * place * place
  })
  return [first / mass, second / mass - (first / mass) ** 2]
}

/**
 * For an arc with no opposite rays. The shadow's centre of mass swings as a sine about the axis; the shorter the arc,
 * the less it says of where the middle of that swing is.
 */
export function fitCentreOfMass(stack: ViewStack): { column: number; uncertainty: number } | undefined {
  const { geometry, places, frames } = stack
  const air = airAround(frames)
  if (air === undefined) return undefined
  const moments = frames.map((profile) => momentsOf(profile, air, stack))
  const turns = places.map(radians)

  // A fan enlarges what is near its source. To first order that moves the centre by how fast the spread changes.
  const distance = geometry.type === 'parallel' ? Infinity : geometry.sourceToAxis / pixelAtAxis(geometry)[0]
  const spreads = moments.map(([centre, variance]) => variance + centre ** 2 / 2)
  const inner = range(turns.length - 2).map((view) => view + 1)
  const centres = inner.map(
    (view) =>
      moments[view][0] + (spreads[view + 1] - spreads[view - 1]) / (turns[view + 1] - turns[view - 1]) / distance,
  )

  const terms = inner.map((view) => [1, Math.cos(turns[view]), Math.sin(turns[view])])
  const covariance = inverse(range(3).map((i) => range(3).map((j) => mean(terms.map((row) => row[i] * row[j])))))
  const targets = range(3).map((j) => mean(terms.map((row, k) => row[j] * centres[k])))
  const fit = applied(covariance, targets)
  const residuals = terms.map((row, k) => centres[k] - innerProduct(row, fit))
  // What changes from view to view is noise, and averages out. The rest of the residual does not.
  const noise = mean(residuals.slice(1).map((miss, k) => (miss - residuals[k]) ** 2)) / 2
  const steady = Math.max(mean(residuals.map((miss) => miss ** 2)) - noise, 0)
  const model = MODEL_ERROR ** 2 * mean(moments.map(([, variance]) => variance))
  const error = Math.sqrt(noise / residuals.length + steady + model)
  const uncertainty = error * Math.sqrt(covariance[0][0])
  return Number.isFinite(uncertainty) ? { column: geometry.centre[0] + fit[0], uncertainty } : undefined
}
