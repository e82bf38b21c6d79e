import { InputError } from '../../../base/errors'
import { extremes } from '../../../base/numbers'
import type { Attributes } from '../../../data/result/origin'
import { DAY } from '../../moments'
import { acquisitionMoment } from '../times'
import { numberOf, positiveOf } from '../values'

// What each PET slice says of when it was scanned, in seconds.

export function lacking(what: string): never {
  throw new InputError(`the header gives no ${what}, so the time to decay the dose to is unknown`)
}

/** Some scanners keep the date of the start for beds that follow midnight. */
export function acquisitionMoments(headers: readonly Attributes[]): (number | undefined)[] {
  const moments = headers.map(acquisitionMoment)
  const [, last] = extremes(moments.flatMap((moment) => moment ?? []))
  return moments.map((moment) =>
    moment !== undefined && last - moment > DAY / 2 && last - moment < DAY ? moment + DAY : moment,
  )
}

export function firstAcquisition(headers: readonly Attributes[]): number | undefined {
  const moments = acquisitionMoments(headers).flatMap((moment) => moment ?? [])
  return moments.length > 0 ? extremes(moments)[0] : undefined
}

/** How far into its frame the activity equals its mean. NaN without a duration. */
export function centreOfCounts(header: Attributes, halfLife: number): number {
  const rate = Math.LN2 / halfLife
  const decay = (rate * (positiveOf(header.ActualFrameDuration) ?? NaN)) / 1000
  return Math.log(decay / -Math.expm1(-decay)) / rate
}

/** From the reference to the frame: to its start at GE, and to its centre of counts elsewhere. NaN if absent. */
export const frameTimeOf = (header: Attributes): number => (numberOf(header.FrameReferenceTime) ?? NaN) / 1000

/** From the reference to the centre of counts, by the Decay Factor. NaN if that is absent or 1, which stands for unknown. */
export function correctedSeconds(header: Attributes, halfLife: number): number {
  const factor = positiveOf(header.DecayFactor) ?? 1
  return factor === 1 ? NaN : halfLife * Math.log2(factor)
}

const varies = (values: readonly number[], by: number) => {
  const [low, high] = extremes(values.filter(Number.isFinite))
  return high - low > by
}

/** Whether frames that followed one another all carry the start of the scan as their Acquisition Time. */
export function shareScanStart(headers: readonly Attributes[]): boolean {
  if (headers[0].AcquisitionTimeIsScanStart) return true
  const [duration] = extremes(headers.flatMap((header) => positiveOf(header.ActualFrameDuration) ?? []))
  const factors = headers.map((header) => Math.log(positiveOf(header.DecayFactor) ?? NaN))
  const follow = varies(headers.map(frameTimeOf), Math.min(duration / 2000, 30)) || varies(factors, 0.002)
  return (
    follow &&
    !varies(
      acquisitionMoments(headers).map((moment) => moment ?? NaN),
      1,
    )
  )
}

/** One time point cannot see that by itself, so its series tells it. */
export const scanStartAttributes = (headers: readonly Attributes[]): Attributes =>
  shareScanStart(headers) ? { AcquisitionTimeIsScanStart: 'YES' } : {}
