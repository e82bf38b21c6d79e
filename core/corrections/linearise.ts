import { InputError } from '../base/errors'
import { innerProduct } from '../base/numerics/matrix'
import { openBeamIn, type Channel, type Scan } from '../data/scan/scan'
import type { Geometry } from '../geometry/geometry'
import { attenuation, attenuations } from '../physics/attenuation'
import type { Beam } from '../physics/beam'
import { beamIsKnown, beamWarnings, effectiveEnergy } from '../physics/beam-spectrum'
import { detectedSpectrum, weightsAt } from '../physics/detected-spectrum'
import { asMaterial, type Material, type MaterialLike } from '../physics/materials'
import { thicknessFor } from '../physics/spectrum'

/** The table's steps are even in the root of the line integral, since a beam hardens fastest at first. */
const STEPS = 128
const DEEPEST = 20
const STEPS_PER_ROOT = STEPS / Math.sqrt(DEEPEST)

/** Corrects whole rows of line integrals, in place. */
type Correction = (integrals: Float32Array) => Float32Array

function correctionFor(beam: Beam, geometry: Geometry, material: Material, keV: number): Correction {
  const spectrum = detectedSpectrum(beam, geometry, { materials: [material] })
  const mu = attenuations(material, spectrum.energies)
  const target = attenuation(material, keV)
  const factors = new Float32Array(spectrum.columns * (STEPS + 1))
  for (let column = 0; column < spectrum.columns; column++) {
    const weights = weightsAt(spectrum, column)
    factors[column * (STEPS + 1)] = target / innerProduct(weights, mu)
    for (let step = 1, mm = 0; step <= STEPS; step++) {
      const integral = (step / STEPS_PER_ROOT) ** 2
      mm = thicknessFor(integral, weights, mu, mm)
      factors[column * (STEPS + 1) + step] = (target * mm) / integral
    }
  }
  const stride = spectrum.columns === 1 ? 0 : STEPS + 1
  const { columns } = geometry
  return (integrals) => {
    for (let first = 0; first < integrals.length; first += columns) {
      for (let at = first, table = 0; at < first + columns; at++, table += stride) {
        const integral = integrals[at]
        const place = integral > 0 ? Math.min(Math.sqrt(integral) * STEPS_PER_ROOT, STEPS - 1e-6) : 0
        const below = factors[table + (place | 0)]
        integrals[at] = integral * (below + (place - (place | 0)) * (factors[table + (place | 0) + 1] - below))
      }
    }
    return integrals
  }
}

function linearisedChannel(channel: Channel, beam: Beam, geometry: Geometry, material: Material): Channel {
  const keV = effectiveEnergy(beam)
  const corrected = correctionFor(beam, geometry, material, keV)
  const { angles, openBeam, exposure, electronicNoise, sequential } = channel
  async function counts(view: number): Promise<Float32Array> {
    const [values, open] = [await channel.counts!(view), openBeamIn(channel, view)!]
    const integrals = corrected(values.map((count, at) => (count > 0 ? Math.log(open[at] / count) : 0)))
    return values.map((count, at) => (count > 0 ? open[at] * Math.exp(-integrals[at]) : count))
  }
  return {
    ...{ angles, openBeam, exposure, electronicNoise, sequential },
    // One energy, so that a method that models the spectrum does not correct the data a second time.
    beam: { kVp: beam.kVp, detector: beam.detector, spectrum: [[keV, 1]] },
    lineIntegrals: async (view, rows) => corrected(await channel.lineIntegrals(view, rows)),
    counts: channel.counts && openBeam && counts,
  }
}

/**
 * The scan as each channel's effective energy alone would have measured it, were the object all of one material.
 * Several channels have no common `waterMu`: `waterMuOf` gives each its own.
 */
export function linearised(scan: Scan, material: MaterialLike = 'water'): Scan {
  const beams = scan.channels.map(({ beam }) => {
    if (beamIsKnown(beam)) return beam
    throw new InputError(`Linearisation needs the spectrum of ${scan.name}. Give its tube voltage and filters.`)
  })
  const { name, geometry, origin } = scan
  return {
    name,
    geometry,
    origin,
    channels: scan.channels.map((channel, i) => linearisedChannel(channel, beams[i], geometry, asMaterial(material))),
    waterMu: beams.length === 1 ? attenuation('water', effectiveEnergy(beams[0])) : undefined,
    warnings: () => [...new Set([...scan.warnings(), ...beams.flatMap(beamWarnings)])],
    close: () => scan.close(),
  }
}
