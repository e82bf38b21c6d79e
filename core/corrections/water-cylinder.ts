import { degrees, mean, quantile, range, sum } from '../base/numbers'
import { leastSquares } from '../base/numerics/least-squares'
import { innerProduct } from '../base/numerics/matrix'
import type { Circle } from '../geometry/circle'
import { fanAngle, pixelAtAxis, type Geometry } from '../geometry/geometry'
import { attenuations } from '../physics/attenuation'
import type { Beam } from '../physics/beam'
import { detectedSpectrum, weightsAt } from '../physics/detected-spectrum'
import { distanceTo, unobstructed, type Sample, type Shadow } from './cylinder-shadow'

// Finds the phantom (centre, radius, PMMA wall) and the aluminium in the beam that minimise the squares of
// -ln Σ weight(column, E) exp(-water(E) chord - PMMA(E) wall's chord) - measured, by Levenberg-Marquardt.

/** Beams that differ by some amounts of aluminium, in mm. */
export interface BeamFamily {
  readonly amounts: readonly { readonly start: number; readonly low: number; readonly high: number }[]
  beamWith(amounts: readonly number[]): Beam
  /** How much of each amount lies in the way at a fan angle in degrees. */
  sharesAt(angle: number): number[]
}

export interface CylinderFit extends Circle {
  readonly beam: Beam
  readonly amounts: readonly number[]
  readonly wall: number
  /** The rays that were used, and the model less the data on each. */
  readonly samples: readonly Sample[]
  readonly residuals: Float64Array
  /** What the fit leaves beyond noise, as a share of the deepest line integral. */
  readonly misfit: number
}

export const thickestWall = (radius: number): number => Math.min(12, radius / 4)

/** The few energies of a detected spectrum suit only beams near its own, here that of the amounts `near`. */
function modelOf(family: BeamFamily, near: readonly number[], geometry: Geometry) {
  const spectrum = detectedSpectrum(family.beamWith(near), geometry, { materials: [] })
  const [water, plastic, aluminium] = ['water', 'PMMA', 'Al'].map((name) => attenuations(name, spectrum.energies))
  const shares = range(geometry.columns).map((column) => family.sharesAt(degrees(fanAngle(geometry, column))))
  return (samples: readonly Sample[], [x, y, radius, wall, ...amounts]: readonly number[]): Float64Array => {
    const changes = amounts.map((mm, k) => mm - near[k])
    const rows = shares.map((share, column) => {
      const mm = innerProduct(share, changes)
      return weightsAt(spectrum, column).map((weight, k) => weight * Math.exp(-aluminium[k] * mm))
    })
    const open = rows.map(sum)
    const residuals = new Float64Array(samples.length)
    samples.forEach(({ ray, column, integral }, i) => {
      const [distance, level] = [distanceTo(ray, x, y), Math.sqrt(1 - ray.direction[2] ** 2)]
      const chord = (r: number) => (2 * Math.sqrt(Math.max(r * r - distance * distance, 0))) / level
      const [whole, inner] = [chord(radius), chord(radius - wall)]
      let signal = 0
      for (let k = 0; k < water.length; k++) {
        signal += rows[column][k] * Math.exp(-water[k] * inner - plastic[k] * (whole - inner))
      }
      residuals[i] = Math.log(open[column] / signal) - integral
    })
    return residuals
  }
}

const RINGS = 8

/** The rays that missed the support. Each is compared with those that pass as far from the middle. */
function clearRays(samples: readonly Sample[], residuals: Float64Array, { x, y, radius }: Circle): Sample[] {
  const rings = samples.map(({ ray }) => Math.floor((RINGS * Math.abs(distanceTo(ray, x, y))) / radius))
  const isClear = unobstructed(
    [...residuals].map((residual) => -residual),
    rings,
  )
  return samples.filter((_, i) => isClear[i])
}

/** The root mean square of what neighbouring residuals share, which noise is not. */
const beyondNoise = (residuals: Float64Array): number =>
  Math.sqrt(Math.max(mean(residuals.subarray(1).map((residual, i) => residual * residuals[i])), 0))

export function fitCylinder(shadow: Shadow, geometry: Geometry, family: BeamFamily): CylinderFit {
  const thickest = thickestWall(shadow.radius)
  let values = [shadow.x, shadow.y, shadow.radius, thickest / 2, ...family.amounts.map(({ start }) => start)]
  let samples: Sample[] = []
  let residuals: Float64Array = new Float64Array()
  for (let round = 0, change = Infinity; round < 8 && change > 0.02; round++) {
    const [x, y, radius, wall, ...near] = values
    const model = modelOf(family, near, geometry)
    // Blur spoils the rays that graze the phantom.
    samples = shadow.samples.filter(({ ray }) => Math.abs(distanceTo(ray, x, y)) < radius - pixelAtAxis(geometry)[0])
    if (shadow.supported) samples = clearRays(samples, model(samples, values), { x, y, radius })
    // A wall around a slightly smaller phantom looks much like no wall, so each is tried.
    const walls = [
      { start: wall || thickest / 2, high: thickest },
      { start: 0, high: 0 },
    ]
    const [best] = walls
      .map((tried) => {
        const found = leastSquares(
          (trial) => model(samples, trial),
          [
            ...[x, y, radius].map((start) => ({ start })),
            { ...tried, low: 0 },
            ...family.amounts.map((amount, k) => ({ ...amount, start: near[k] })),
          ],
        )
        return { found, left: model(samples, found) }
      })
      .sort((a, b) => innerProduct(a.left, a.left) - innerProduct(b.left, b.left))
    change = Math.max(...best.found.map((value, k) => Math.abs(value - values[k])))
    ;[values, residuals] = [best.found, best.left]
    // No beam explains this object, and more rounds would only keep the user waiting to hear it.
    if (near[0] === values[4] && [family.amounts[0].low, family.amounts[0].high].includes(near[0])) break
  }
  const [x, y, radius, wall, ...amounts] = values
  const misfit =
    beyondNoise(residuals) /
    quantile(
      samples.map(({ integral }) => integral),
      0.95,
    )
  return { x, y, radius, wall, amounts, beam: family.beamWith(amounts), samples, residuals, misfit }
}
