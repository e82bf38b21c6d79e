import { InputError } from '../../../base/errors'
import { median } from '../../../base/numbers'
import type { Problem } from '../../../data/problem'
import { airIn, type Air } from '../../../data/scan/air-level'
import { sampledViews } from '../../../data/scan/sample'
import type { Scan } from '../../../data/scan/scan'
import { attenuation, attenuations } from '../../../physics/attenuation'
import { beamIsKnown, effectiveEnergy, signalSpectrum } from '../../../physics/beam-spectrum'
import { findMaterial } from '../../../physics/materials'
import { normalised } from '../../../physics/spectrum'
import { beamsOf } from '../../shared/spectrum-needs'
import { HardeningCurve } from './hardening-curve'
import { LinearSplineBasis, KNOWN_SPLINES } from './linear-spline-basis'

/** Air is low and level, as shares of the largest line integral; an object that runs off the detector is neither. */
const [HIGHEST_AIR, STEEPEST_AIR] = [0.3, 0.3]

/** The line integral in air, which a drifting tube or a poor flat field moves from 0. It is 0 if no air is in view. */
export async function airReading({ geometry, channels: [channel] }: Scan): Promise<number> {
  const width = Math.ceil(geometry.columns / 60)
  const sample: Air[] = []
  for (const view of sampledViews(channel)) sample.push(airIn(await channel.lineIntegrals(view), geometry, width))
  const peak = Math.max(...sample.map(({ level, contrast }) => level + contrast))
  const level = median(sample.map((air) => air.level))
  const rise = median(sample.map((air) => air.rise))
  return level < HIGHEST_AIR * peak && rise < STEEPEST_AIR * peak ? level : 0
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
  if (beam.bowtie)
    problem.warn('This method gives every ray the central ray’s spectrum. For a bowtie, use "Reduce beam hardening".')
  const keV = Math.round(effectiveEnergy(beam))
  const { energies, fluence } = signalSpectrum(beam)
  const kappas = attenuations(material, energies).map((mu) => mu / attenuation(material, keV))
  const strengths = normalised(fluence).map((share) => share * Math.exp(-air))
  const basis = new LinearSplineBasis(KNOWN_SPLINES)
  return { curve: new HardeningCurve(basis, basis.heightsOf(kappas, strengths)), keV }
}
