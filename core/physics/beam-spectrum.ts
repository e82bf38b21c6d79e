import { InputError } from '../base/errors'
import { clamp, sum } from '../base/numbers'
import { attenuation } from './attenuation'
import type { Beam, Filter } from './beam'
import { linearCurve } from './curve'
import { filtered, meanEnergy, spectrumFromTable, transmission, type Spectrum } from './spectrum'
import { tubeSpectrum } from './tube'

/** Whether a beam says enough to give a spectrum. */
export const beamIsKnown = (beam: Beam | undefined): beam is Beam =>
  beam?.spectrum !== undefined || beam?.kVp !== undefined

function sourceSpectrum({ spectrum, kVp, anode, anodeAngle }: Beam): Spectrum {
  if (spectrum) return spectrumFromTable(spectrum)
  if (kVp !== undefined) return tubeSpectrum(kVp, anode, anodeAngle)
  throw new InputError('The spectrum is unknown. Give the tube voltage and filters, or a measured spectrum.')
}

/** The bowtie as a layer, by fan angle in degrees. A profile with no negative angle is one half of a symmetric one. */
export function bowtieLayer({ material, density, profile }: NonNullable<Beam['bowtie']>): (angle: number) => Filter {
  if (profile.length === 0 || !profile.every(([angle, mm]) => Math.abs(angle) <= 90 && mm >= 0 && mm < Infinity)) {
    throw new InputError('A bowtie profile holds fan angles in degrees and thicknesses in mm, which are not negative.')
  }
  const thickness = linearCurve(profile)
  const isHalf = profile.every(([angle]) => angle >= 0)
  return (angle) => ({ material, density, mm: thickness(isHalf ? Math.abs(angle) : angle) })
}

export interface Stage extends Spectrum {
  /** Such as "Tube" or "2.5 mm Al". */
  readonly label: string
}

/** The source's spectrum, then that behind each filter and behind the bowtie at a fan angle, all on one scale. */
export function spectrumStages(beam: Beam, fanAngle = 0): Stage[] {
  const stages = [{ label: beam.spectrum ? 'Imported' : 'Tube', ...sourceSpectrum(beam) }]
  const add = (label: string, layer: Filter) => stages.push({ label, ...filtered(stages[stages.length - 1], layer) })
  for (const filter of beam.filters ?? []) add(`${filter.mm} mm ${filter.material}`, filter)
  if (beam.bowtie) add('Bowtie', bowtieLayer(beam.bowtie)(fanAngle))
  return stages
}

/** The photons that meet the patient, on the central ray unless a fan angle in degrees is given. */
export function beamSpectrum(beam: Beam, fanAngle = 0): Spectrum {
  const stages = spectrumStages(beam, fanAngle)
  const { energies, fluence } = stages[stages.length - 1]
  return { energies, fluence }
}

/** keV. Rows further apart than this are lines, not bins. */
const WIDEST_BIN = 5

/** A bin that a threshold cuts counts in part, so that adjoining windows count each photon once. */
function windowShares([low, high]: readonly [number, number], energies: Float64Array): Float64Array {
  if (!(low >= 0 && high > low)) {
    throw new InputError(`An energy window runs from a lower to a higher keV, not from ${low} to ${high}.`)
  }
  return energies.map((keV, bin) => {
    const width = Math.min(keV - (energies[bin - 1] ?? -Infinity), (energies[bin + 1] ?? Infinity) - keV)
    if (width > WIDEST_BIN || width === 0) return +(keV >= low && keV <= high)
    return clamp((high - keV) / width + 0.5, 0, 1) - clamp((low - keV) / width + 0.5, 0, 1)
  })
}

/** A window means counting, unless the beam says otherwise. */
export const countsPhotons = ({ detector, window }: Beam): boolean =>
  detector ? detector === 'photon-counting' : window !== undefined

/** The signal for a photon of each energy. A `response` table replaces both the ideal detector and the scintillator. */
export function detectorResponse(beam: Beam, energies: Float64Array): Float64Array {
  const { response, scintillator, window } = beam
  if (response && !(response.length > 0 && response.every(([keV, signal]) => keV >= 0 && signal >= 0))) {
    throw new InputError('A detector response holds keV and the signal for each photon, neither negative.')
  }
  const signal = energies.map(response ? linearCurve(response) : (keV) => (countsPhotons(beam) ? 1 : keV))
  const missed = scintillator && !response ? transmission(scintillator, energies) : undefined
  const counted = window && windowShares(window, energies)
  return signal.map((value, bin) => value * (1 - (missed?.[bin] ?? 0)) * (counted?.[bin] ?? 1))
}

/** What each bin adds to the detector's signal with nothing in the beam, on the central ray. */
export function signalSpectrum(beam: Beam): Spectrum {
  const { energies, fluence } = beamSpectrum(beam)
  const signal = detectorResponse(beam, energies).map((response, bin) => response * fluence[bin])
  if (!(sum(signal) > 0)) {
    throw new InputError("The detector sees none of the beam's photons. Check its window, scintillator or response.")
  }
  return { energies, fluence: signal }
}

/** keV: the mean energy on the central ray, weighted as the detector weights it. */
export const effectiveEnergy = (beam: Beam): number => meanEnergy(signalSpectrum(beam))

/** 1/mm: water's attenuation at the effective energy. */
export const waterMuOf = (beam: Beam): number => attenuation('water', effectiveEnergy(beam))

/** Sentences on what is allowed but probably not meant. */
export function beamWarnings({ spectrum, kVp, filters = [], bowtie }: Beam): string[] {
  if (spectrum || kVp === undefined || bowtie || filters.some(({ mm }) => mm > 0)) return []
  return ['The beam has no filter, not even the tube window, so it is softer than any real one. Add its filtration.']
}
