import { InputError } from '../../../base/errors'
import { extremes } from '../../../base/numbers'
import type { Attributes } from '../../../data/result/origin'
import { acquisitionMoment, momentIn, seriesMoment } from '../times'
import { codeOf, numberOf, positiveOf } from '../values'

/** The moment that each slice's activity refers to, and how that was found. */
export interface Reference {
  readonly moments: readonly number[]
  readonly basis: string
}

/** ADMIN, START or NONE; Enhanced PET says it in other words. */
export function decayCorrectionOf(header: Attributes): string {
  return codeOf(header.DecayCorrection) || ({ YES: 'START', NO: 'NONE' }[codeOf(header.DecayCorrected)] ?? '')
}

export function firstAcquisition(headers: readonly Attributes[]): number | undefined {
  const moments = headers.flatMap((header) => acquisitionMoment(header) ?? [])
  return moments.length > 0 ? extremes(moments)[0] : undefined
}

function lacking(what: string): never {
  throw new InputError(`the header gives no ${what}, so the time to decay the dose to is unknown`)
}

/** When the activity equals its mean over the frame. */
function centreOfCounts(header: Attributes, halfLife: number): number {
  const rate = Math.LN2 / halfLife
  const decay = (rate * (positiveOf(header.ActualFrameDuration) ?? lacking('frame duration'))) / 1000
  return (acquisitionMoment(header) ?? lacking('acquisition time')) + Math.log(decay / -Math.expm1(-decay)) / rate
}

function scanStart(headers: readonly Attributes[], halfLife: number): Reference {
  const [header] = headers
  const forAll = (moment: number, basis: string) => ({ moments: headers.map(() => moment), basis })
  const stated = momentIn(header.DecayCorrectionDateTime, header)
  if (stated !== undefined) return forAll(stated, 'the decay correction time')
  const series = seriesMoment(header)
  // A later series time is that of post-processing. The spare second allows for times rounded differently.
  if (series !== undefined && series < (firstAcquisition(headers) ?? series) + 1)
    return forAll(series, 'the series time')
  const ge = momentIn(header.GeScanDateTime, header)
  if (ge !== undefined) return forAll(ge, "GE's scan time")
  const offsetOf = (slice: Attributes) => (numberOf(slice.FrameReferenceTime) ?? lacking('frame reference time')) / 1000
  return {
    moments: headers.map((slice) => centreOfCounts(slice, halfLife) - offsetOf(slice)),
    basis: 'the acquisition time and frame reference time',
  }
}

export function referenceOf(headers: readonly Attributes[], halfLife: number): Reference {
  const correction = decayCorrectionOf(headers[0])
  if (correction === 'START') return scanStart(headers, halfLife)
  if (correction !== 'NONE') lacking('known Decay Correction')
  return { moments: headers.map((slice) => centreOfCounts(slice, halfLife)), basis: "each slice's own acquisition" }
}
