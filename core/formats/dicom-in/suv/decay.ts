import type { Attributes } from '../../../data/result/origin'
import { codeOf, positiveOf } from '../values'
import { agreementOf, correctedTo, scanStart } from './scan-start'
import { acquisitionMoments, centreOfCounts, frameTimeOf, lacking, shareScanStart } from './timing'

/** The moment that each slice's activity refers to, how that was found, and what contradicts it. */
export interface Reference {
  readonly moments: readonly number[]
  readonly basis: string
  readonly notes: readonly string[]
}

/** ADMIN, START or NONE; Enhanced PET says it in other words. */
export function decayCorrectionOf(header: Attributes): string {
  return codeOf(header.DecayCorrection) || ({ YES: 'START', NO: 'NONE' }[codeOf(header.DecayCorrected)] ?? '')
}

function centresOfCounts(headers: readonly Attributes[], halfLife: number): number[] {
  const shared = shareScanStart(headers)
  const toStart = /^GE/.test(codeOf(headers[0].Manufacturer)) || headers.some((header) => frameTimeOf(header) === 0)
  return acquisitionMoments(headers).map((start = lacking('acquisition time'), i) => {
    const centre = centreOfCounts(headers[i], halfLife) || lacking('frame duration')
    return start + (shared && frameTimeOf(headers[i]) >= 0 ? frameTimeOf(headers[i]) + (toStart ? centre : 0) : centre)
  })
}

export function referenceOf(headers: readonly Attributes[], halfLife: number, injection?: number): Reference {
  const correction = decayCorrectionOf(headers[0])
  if (correction === 'START') {
    const { moment, ...found } = scanStart(headers, halfLife, injection)
    return { ...found, moments: headers.map(() => moment) }
  }
  if (correction !== 'NONE') lacking('known Decay Correction')
  return { moments: centresOfCounts(headers, halfLife), basis: "each slice's own acquisition", notes: [] }
}

/** Where the rest of the header contradicts Decay Correction. Converters change it and leave the rest, so it stands. */
export function correctionDoubts(headers: readonly Attributes[], halfLife?: number, injection?: number): string[] {
  const [header] = headers
  const correction = decayCorrectionOf(header)
  const hasFactor = headers.some((slice) => (positiveOf(slice.DecayFactor) ?? 1) !== 1)
  const listed = header.CorrectedImage === undefined ? undefined : codeOf(header.CorrectedImage).includes('DECY')
  const says = (contradiction: string) => [
    `Decay Correction is ${correction}, but ${contradiction}. SUV is wrong unless ${correction} is true.`,
  ]
  if (correction === 'NONE')
    return hasFactor || listed ? says(`${hasFactor ? 'the decay factor' : 'Corrected Image'} shows a correction`) : []
  if (listed === false && !hasFactor && correction) return says('Corrected Image lists no decay correction')
  if (correction !== 'ADMIN' || !halfLife || injection === undefined) return []
  const minutes = ((correctedTo(headers, halfLife) ?? injection) - injection) / 60
  return Math.abs(60 * minutes) > agreementOf(halfLife)
    ? says(`the decay factor refers to ${Math.round(minutes)} min after the injection`)
    : []
}
