import { InputError, type Warn } from '../../base/errors'
import { listed } from '../../base/names'
import { sum } from '../../base/numbers'
import { inverse, unitGram, type Matrix } from '../../base/numerics/matrix'
import type { Basis } from '../../costs/basis'
import { attenuations } from '../../physics/attenuation'
import type { Beam } from '../../physics/beam'
import { signalSpectrum } from '../../physics/beam-spectrum'
import { normalised } from '../../physics/spectrum'

/** Noise gains. Water against iodine has about 5 at 80 and 140 kV, and about 20 at 120 and 140 kV. */
const NOISY = 15
const HOPELESS = 300

/** 1/mm for one unit of each component, as each beam sees it behind some water: a row for each beam. */
export function effectiveAttenuation(beams: readonly Beam[], basis: Basis, waterMm = 0): number[][] {
  return beams.map((beam) => {
    const { energies, fluence } = signalSpectrum(beam)
    const weights = normalised(attenuations('water', energies).map((mu, k) => fluence[k] * Math.exp(-mu * waterMm)))
    return basis.map(({ mu }) => sum(weights.map((weight, k) => weight * mu(energies[k]))))
  })
}

/** How many times noisier each material's map is than it would be were the others known. Rows are spectra. */
export function noiseGains(readings: Matrix): number[] {
  return inverse(unitGram(readings)).map((row, m) => (row[m] > 0 ? Math.sqrt(row[m]) : Infinity))
}

/** Refuses materials that the spectra cannot tell apart, and warns where they barely can. Rows are spectra. */
export function checkSeparable(readings: Matrix, names: readonly string[], warn: Warn): void {
  if (names.length > readings.length) {
    throw new InputError(
      `${names.length} materials (${listed(names)}) need at least ${names.length} spectra or energies, and there ` +
        `${readings.length === 1 ? 'is only 1' : `are only ${readings.length}`}. Name fewer materials, or use the ` +
        'triplet method (multi-material, or decompose with solver=triplets).',
    )
  }
  const gains = noiseGains(readings)
  const worse = (limit: number) => listed(names.filter((_, m) => gains[m] > limit / 2))
  const worst = Math.max(...gains)
  if (worst > HOPELESS) {
    throw new InputError(
      `The spectra are too alike to separate ${worse(HOPELESS)}. Use energies that lie further apart, such as 80 and ` +
        '140 kV, or materials that differ more.',
    )
  }
  if (worst > NOISY) {
    warn(
      `The spectra barely separate ${worse(NOISY)}: noise and errors grow about ${Math.round(worst)} times in their ` +
        'maps. Energies that lie further apart, or materials that differ more, would do better.',
    )
  }
}

/** The same check for a scan's beams. */
export const checkBeamsSeparate = (beams: readonly Beam[], basis: Basis, warn: Warn): void =>
  checkSeparable(
    effectiveAttenuation(beams, basis),
    basis.map(({ name }) => name),
    warn,
  )
