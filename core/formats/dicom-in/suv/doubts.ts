import { rounded, sampleOf, sum } from '../../../base/numbers'
import type { Attributes } from '../../../data/result/origin'
import type { Grid } from '../../../geometry/grid'
import { HOUR } from '../../moments'
import { codeOf, firstItemOf, itemsOf, textOf } from '../values'
import { isUsualUptake } from './injection'
import type { SuvValues } from './readings'

// Sentences on inputs and results that no patient's scan has. They change nothing.

const MBQ_PER_MCI = 37

export function bodyDoubts({ weight, height, dose, halfLife }: Partial<SuvValues>, usesDose: boolean): string[] {
  if (weight === undefined) return []
  const bodyMassIndex = height ? weight / (height / 100) ** 2 : undefined
  const isOdd =
    weight > 250 || (weight >= 2 && bodyMassIndex !== undefined && (bodyMassIndex < 9 || bodyMassIndex > 60))
  const body = isOdd
    ? [`A weight of ${rounded(weight)} kg${height ? ` at ${rounded(height)} cm` : ''} is not plausible. Check it.`]
    : []
  if (dose === undefined || !usesDose) return body
  // Long-lived nuclides are given in small doses, and small animals get large ones.
  const [low, high] = [(halfLife ?? 0) > 3 * HOUR ? 0.1 : 0.4, weight < 1 ? 2500 : 60]
  if (dose / weight >= low && dose / weight <= high) return body
  const inMci = dose / weight < low && (MBQ_PER_MCI * dose) / weight > low
  return [
    ...body,
    `A dose of ${rounded(dose)} MBq is unusual for a weight of ${rounded(weight)} kg. Check both.` +
      (inMci ? ` If it is in mCi, it is ${rounded(MBQ_PER_MCI * dose)} MBq.` : ''),
  ]
}

/** `seconds` run from the injection to the start of the scan. */
export function uptakeDoubts(header: Attributes, seconds: number, halfLife: number): string[] {
  const isDynamic = codeOf(header.SeriesType).includes('DYNAMIC')
  if (seconds < -60)
    return ['The injection is later than the start of the scan. Unless the scan is dynamic, correct it.']
  if (Math.abs(seconds) < 120 && halfLife > HOUR && !isDynamic)
    return ['The injection is at the start of the scan. Unless the scan is dynamic, correct it.']
  if (isDynamic || isUsualUptake(seconds, halfLife)) return []
  return [
    `The injection is ${rounded(seconds / HOUR, 2)} h before the scan, which is ${rounded(seconds / halfLife, 2)} half-lives. Check its time.`,
  ]
}

const FROM_DRUG = {
  dose: 'RadionuclideTotalDose',
  'half-life': 'RadionuclideHalfLife',
  'injection time': 'RadiopharmaceuticalStartTime',
  'injection date': 'RadiopharmaceuticalStartDateTime',
}
const FROM_SLICE = { weight: 'PatientWeight', 'decay correction': 'DecayCorrection', 'series time': 'SeriesTime' }

/** The first slice speaks for all, and the first injection. */
export function sliceDoubts(headers: readonly Attributes[]): string[] {
  const drugs = headers.map((header) => firstItemOf(header.RadiopharmaceuticalInformationSequence))
  const differing = (sets: readonly Attributes[], keywords: Record<string, string>) =>
    Object.keys(keywords).filter((name) => new Set(sets.map((set) => textOf(set[keywords[name]]))).size > 1)
  const names = [...differing(headers, FROM_SLICE), ...differing(drugs, FROM_DRUG)]
  const injections = itemsOf(headers[0].RadiopharmaceuticalInformationSequence).length
  return [
    ...(names.length > 0 ? [`The slices disagree on the ${names.join(', ')}. The first slice's is used.`] : []),
    ...(injections > 1
      ? [`The header lists ${injections} injections. Only the first one's dose and time are used.`]
      : []),
  ]
}

/** SUV between these is found where most of a scan's activity lies. */
const [LOWEST_SUV, HIGHEST_SUV] = [0.05, 200]

/** Checks the header against the image. SUV over the whole body adds up to its weight, less what was excreted. */
export function imageDoubts(suv: Float32Array, { voxel }: Grid, weight?: number): string[] {
  const check = 'Check the dose, the weight and the injection time.'
  const share = (sum(suv) * voxel[0] * voxel[1] * voxel[2]) / 1e6 / (weight ?? NaN)
  if (share > 1.3) return [`The images hold ${rounded(share, 2)} times the activity that was injected. ${check}`]
  const active = sampleOf(suv, 200_003)
    .filter((value) => value > 0)
    .sort((a, b) => a - b)
  let rest = sum(active) / 2
  const typical = active.find((value) => (rest -= value) <= 0) ?? 1
  return typical < LOWEST_SUV || typical > HIGHEST_SUV
    ? [`A typical SUV of ${rounded(typical, 2)} is not plausible. ${check}`]
    : []
}
