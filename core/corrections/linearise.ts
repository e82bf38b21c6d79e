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

type Correction = (integral: number, column: number) => number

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
  return (integral, column) => {
    const place = integral > 0 ? Math.min(Math.sqrt(integral) * STEPS_PER_ROOT, STEPS - 1e-6) : 0
    const step = Math.floor(place)
    const at = column * stride + step
    return integral * (factors[at] + (place - step) * (factors[at + 1] - factors[at]))
  }
}

function linearisedChannel(channel: Channel, beam: Beam, geometry: Geometry, material: Material): Channel {
  const keV = effectiveEnergy(beam)
  const corrected = correctionFor(beam, geometry, material, keV)
  const { columns } = geometry
  const { angles, openBeam, exposure, electronicNoise } = channel
  const counts = channel.counts?.bind(channel)
  return {
    angles,
    openBeam,
    exposure,
    electronicNoise,
    // One energy, so that a method that models the spectrum does not correct the data a second time.
    beam: { kVp: beam.kVp, detector: beam.detector, spectrum: [[keV, 1]] },
    async lineIntegrals(view) {
      const values = await channel.lineIntegrals(view)
      for (let i = 0; i < values.length; i++) values[i] = corrected(values[i], i % columns)
      return values
    },
    counts:
      counts &&
      openBeam &&
      (async (view) => {
        const values = await counts(view)
        const open = openBeamIn(channel, view)!
        for (let i = 0; i < values.length; i++) {
          if (values[i] > 0) values[i] = open[i] * Math.exp(-corrected(Math.log(open[i] / values[i]), i % columns))
        }
        return values
      }),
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
