import { InputError } from '../base/errors'
import { mean, quantile, range, rounded, sum } from '../base/numbers'
import { leastSquares } from '../base/numerics/least-squares'
import { innerProduct } from '../base/numerics/matrix'
import type { Scan } from '../data/scan/scan'
import { pixelAtAxis, type Geometry } from '../geometry/geometry'
import { attenuations } from '../physics/attenuation'
import type { Beam } from '../physics/beam'
import { beamIsKnown } from '../physics/beam-spectrum'
import { detectedSpectrum, weightsAt } from '../physics/detected-spectrum'
import { aluminiumRange, withAluminium, type FiltrationFit } from '../physics/fit-filtration'
import { distanceTo, findShadow, notAWaterPhantom, type Sample } from './cylinder-shadow'

export interface WaterFit extends FiltrationFit {
  /** mm: the phantom as it was found. Its wall is taken to be PMMA. */
  readonly phantom: { readonly centre: readonly [number, number]; readonly diameter: number; readonly wall: number }
  /** What the fit leaves beyond noise, as a share of the deepest line integral. */
  readonly misfit: number
  readonly warnings: readonly string[]
}

const THICKEST_WALL = 12
const DOUBTFUL_MISFIT = 0.003
const WORST_MISFIT = 0.012

/** The model less the data, for a phantom and a small change of the beam's aluminium. */
function residualsFor(samples: readonly Sample[], beam: Beam, geometry: Geometry) {
  const spectrum = detectedSpectrum(beam, geometry, { materials: [] })
  const [water, plastic, aluminium] = ['water', 'PMMA', 'Al'].map((name) => attenuations(name, spectrum.energies))
  return ([change, x, y, radius, wall]: number[]): Float64Array => {
    const passed = aluminium.map((mu) => Math.exp(-mu * change))
    const rows = range(spectrum.columns).map((column) => weightsAt(spectrum, column).map((w, k) => w * passed[k]))
    return Float64Array.from(samples, ({ ray, column, integral }) => {
      const [distance, level] = [distanceTo(ray, x, y), Math.sqrt(1 - ray.direction[2] ** 2)]
      const chord = (r: number) => (2 * Math.sqrt(Math.max(r * r - distance * distance, 0))) / level
      const [whole, inner] = [chord(radius), chord(radius - wall)]
      const weights = rows[column] ?? rows[0]
      let signal = 0
      for (let k = 0; k < weights.length; k++) {
        signal += weights[k] * Math.exp(-water[k] * inner - plastic[k] * (whole - inner))
      }
      return Math.log(sum(weights) / signal) - integral
    })
  }
}

const squared = (residuals: Float64Array): number => innerProduct(residuals, residuals)

/** The root mean square of what neighbouring residuals share, which noise is not. */
const beyondNoise = (residuals: Float64Array): number =>
  Math.sqrt(Math.max(mean(residuals.subarray(1).map((residual, i) => residual * residuals[i])), 0))

/** Adds or removes aluminium until the beam explains a scan of a water cylinder of any size and place. */
export async function fitWaterPhantom(scan: Scan, given?: Beam, channel = 0): Promise<WaterFit> {
  const beam = given ?? scan.channels[channel].beam
  if (!beamIsKnown(beam)) throw new InputError(`${scan.name} does not give its tube voltage, which the fit needs.`)
  const { samples, ...shadow } = await findShadow(scan, scan.channels[channel])
  const [least, most] = aluminiumRange(beam)
  const thickestWall = Math.min(THICKEST_WALL, shadow.radius / 4)
  let [addedAl, x, y, radius, wall] = [Math.max(least + 1, 0), shadow.x, shadow.y, shadow.radius, thickestWall / 2]
  let residuals: Float64Array = new Float64Array()
  // The few energies of a detected spectrum suit only beams near its own, so they are chosen anew as the fit moves.
  for (let round = 0, change = Infinity; round < 4 && Math.abs(change) > 0.02; round++) {
    // Blur spoils the rays that graze the phantom.
    const inside = samples.filter(({ ray }) => Math.abs(distanceTo(ray, x, y)) < radius - pixelAtAxis(scan.geometry)[0])
    const residualsAt = residualsFor(inside, withAluminium(beam, addedAl), scan.geometry)
    // A wall around a slightly smaller phantom looks much like no wall, so each is tried.
    const [found] = [0, wall || thickestWall / 2]
      .map((start) =>
        leastSquares(residualsAt, [
          { start: 0, low: least - addedAl, high: most - addedAl },
          { start: x },
          { start: y },
          { start: radius },
          { start, low: 0, high: thickestWall },
        ]),
      )
      .sort((a, b) => squared(residualsAt(a)) - squared(residualsAt(b)))
    ;[change, x, y, radius, wall] = found
    addedAl += change
    residuals = residualsAt(found)
  }

  const integrals = samples.map(({ integral }) => integral)
  const misfit = beyondNoise(residuals) / quantile(integrals, 0.95)
  const percent = `${rounded(100 * misfit, 2)}%`
  if (addedAl > most - 0.01) throw notAWaterPhantom(scan, 'it attenuates less than water can at this voltage')
  if (!(misfit <= WORST_MISFIT)) throw notAWaterPhantom(scan, `the best cylinder of water is ${percent} off`)
  if (addedAl < least + 0.01) {
    throw notAWaterPhantom(scan, 'it attenuates more than water can at this voltage and with the other filters')
  }
  const warnings = [
    misfit > DOUBTFUL_MISFIT &&
      `The fit leaves ${percent} unexplained. Scatter, a wrong voltage or data already corrected would make it unsure.`,
    wall > thickestWall - 0.01 && 'The phantom has a thick or dense wall, or is not water, so the fit is unsure.',
  ].filter((warning) => warning !== false)
  addedAl = Math.round(100 * addedAl) / 100
  const phantom = { centre: [x, y] as const, diameter: 2 * radius, wall }
  return { beam: withAluminium(beam, addedAl), addedAl, phantom, misfit, warnings }
}
