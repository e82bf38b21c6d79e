import { InputError } from '../../../base/errors'
import { clamp, extremes, median, spread } from '../../../base/numbers'
import type { Problem } from '../../../data/problem'
import type { Scan } from '../../../data/scan/scan'
import { attenuation, attenuations } from '../../../physics/attenuation'
import { beamIsKnown, effectiveEnergy, signalSpectrum } from '../../../physics/beam-spectrum'
import { findMaterial } from '../../../physics/materials'
import { normalised } from '../../../physics/spectrum'
import { beamsOf } from '../../shared/spectrum-needs'
import { HardeningCurve } from './hardening-curve'
import { LinearSplineBasis, KNOWN_HATS } from './linear-spline-basis'

/** Air is low and level, as shares of the largest line integral; an object that runs off the detector is neither. */
const [HIGHEST_AIR, STEEPEST_AIR] = [0.3, 0.01]

/** The line integral in air, which a drifting tube or a poor flat field moves from 0. It is 0 if no air is in view. */
export async function airReading({ geometry: { rows, columns }, channels: [channel] }: Scan): Promise<number> {
  const width = Math.ceil(columns / 60)
  // Two bands of columns at each side of the detector, the outer one first.
  const firsts = [0, width, columns - width, columns - 2 * width].map((first) => clamp(first, 0, columns - width))
  const bands = firsts.map((): number[] => [])
  let peak = 0
  for (const view of spread(channel.angles.length, 32)) {
    const values = await channel.lineIntegrals(view)
    peak = Math.max(peak, extremes(values)[1])
    for (const row of spread(rows, 16)) {
      firsts.forEach((first, band) => bands[band].push(...values.subarray(row * columns + first).subarray(0, width)))
    }
  }
  const [left, nextLeft, right, nextRight] = bands.map(median)
  const [outer, inner] = left < right ? [left, nextLeft] : [right, nextRight]
  return outer < HIGHEST_AIR * peak && inner - outer < STEEPEST_AIR * peak ? outer : 0
}

/** The curve of a named material in the scan's beam. Its paths are line integrals at the beam's effective energy. */
export function knownCurve(problem: Problem, name: string, air: number): { curve: HardeningCurve; keV: number } {
  const material = findMaterial(name)
  if (!beamIsKnown(problem.scan.channels[0].beam)) {
    throw new InputError(
      'A named material needs the scan’s spectrum. Give its beam (tube voltage, anode and filters), or leave the material out.',
    )
  }
  const [beam] = beamsOf(problem)
  if (beam.bowtie) problem.warn('blind-poly gives every ray the central ray’s spectrum. For a bowtie, use osc-tv-poly.')
  const keV = Math.round(effectiveEnergy(beam))
  const { energies, fluence } = signalSpectrum(beam)
  const kappas = attenuations(material, energies).map((mu) => mu / attenuation(material, keV))
  const strengths = normalised(fluence).map((share) => share * Math.exp(-air))
  const basis = new LinearSplineBasis(KNOWN_HATS)
  return { curve: new HardeningCurve(basis, basis.heightsOf(kappas, strengths)), keV }
}
