import { extremes, median, sum } from '../../../base/numbers'
import type { Attributes } from '../../../data/result/origin'
import { DAY, formatMoment } from '../../moments'
import { momentIn, seriesMoment } from '../times'
import { codeOf } from '../values'
import {
  acquisitionMoments,
  centreOfCounts,
  correctedSeconds,
  firstAcquisition,
  frameTimeOf,
  lacking,
  shareScanStart,
} from './timing'

// A header names the moment to which activity is corrected in up to six ways. The one with the most support is taken.

interface Witness {
  readonly name: string
  readonly moment: number
  readonly weight: number
}

const [SERIES, ACQUISITION, FACTOR] = ['the series time', 'the acquisition time', 'the decay factor']

/** Moments agree if the decay between them is within half a per cent, or the rounding of a time. */
export const agreementOf = (halfLife: number): number => Math.max(2, Math.min(0.007 * halfLife, 600))

const witness = (name: string, moment: number | undefined, weight: number): Witness[] =>
  moment === undefined || !Number.isFinite(moment) ? [] : [{ name, moment, weight }]

/** Editing and saving again change the series time, but leave the others. Sinoptic writes it for this very purpose. */
const statedIn = (header: Attributes): Witness[] => [
  ...witness('the decay correction time', momentIn(header.DecayCorrectionDateTime, header), 4),
  ...witness("GE's scan time", momentIn(header.GeScanDateTime, header), 4),
  ...witness("Siemens' decay correction time", momentIn(header.SiemensDecayDateTime, header), 4),
  ...witness(SERIES, seriesMoment(header), header.Manufacturer === 'Sinoptic' ? 6 : 1),
]

/** What the frames' own figures give, where they all give the same. */
function fromFrames(headers: readonly Attributes[], halfLife: number) {
  const starts = acquisitionMoments(headers).map((moment) => moment ?? NaN)
  // A start that all frames share is true only of the first.
  const elapsed = (header: Attributes) => correctedSeconds(header, halfLife) || frameTimeOf(header) || 0
  const [earliest] = extremes(headers.map(elapsed))
  const shared = shareScanStart(headers)
  const counts = (header: Attributes) => !shared || elapsed(header) <= earliest + 1
  const common = (offsetOf: (header: Attributes) => number) => {
    const moments = headers
      .flatMap((header, i) => (counts(header) ? starts[i] + offsetOf(header) : []))
      .filter(Number.isFinite)
    const middle = median(moments)
    // Slices where two beds overlap may mix the figures of both.
    const agreeing = moments.filter((moment) => Math.abs(moment - middle) <= agreementOf(halfLife))
    return { moment: agreeing.length > 0.6 * moments.length ? middle : undefined, given: moments.length > 0 }
  }
  const factor = common((header) => centreOfCounts(header, halfLife) - correctedSeconds(header, halfLife))
  const toStart = common((header) => -frameTimeOf(header))
  const toCentre = common((header) => centreOfCounts(header, halfLife) - frameTimeOf(header))
  const countsToStart =
    /^GE|GEMS/.test(codeOf(headers[0].Manufacturer)) || headers.some((header) => frameTimeOf(header) === 0)
  const frameTimes = (countsToStart ? [toStart, toCentre] : [toCentre, toStart]).flatMap(({ moment }) => moment ?? [])
  return { shared, factor, frameTimes }
}

/** The moment of Decay Correction START, with a sentence for each contradiction. */
export function scanStart(headers: readonly Attributes[], halfLife: number, injection?: number) {
  const agree = (a: number, b?: number) => b !== undefined && Math.abs(a - b) <= agreementOf(halfLife)
  const first = firstAcquisition(headers)
  const stated = statedIn(headers[0])
  const { shared, factor, frameTimes } = fromFrames(headers, halfLife)

  // De-identification shifts some dates and not others, so a time on another day counts if its time of day is borne out.
  const bearsOut = (moment: number) => [first, factor.moment, ...frameTimes].some((other) => agree(moment, other))
  const credible = stated.flatMap((one) => {
    const days = Math.round(((first ?? one.moment) - one.moment) / DAY)
    const moment = one.moment + days * DAY
    const isEarlier = days === 0 && moment < (first ?? moment) + 1
    const isFree = one.name === 'the decay correction time' && Math.abs(days * DAY) < 10 * halfLife
    return isFree ? [one] : isEarlier || bearsOut(moment) ? [{ ...one, moment }] : []
  })
  const others = [...credible.map(({ moment }) => moment), first, factor.moment]
  const frameTime = frameTimes.find((moment) => others.some((other) => agree(moment, other))) ?? frameTimes.at(0)
  // A dynamic scan starts at the injection, long before its later frames.
  const startsThen =
    codeOf(headers[0].SeriesType).includes('DYNAMIC') && stated.some(({ moment }) => agree(moment, injection))
  const atInjection =
    injection !== undefined && !startsThen && agree(injection, factor.moment) && !agree(injection, first)
  // The acquisition time may be that of the scan and not of this frame. If so, the frames' figures lead too far back.
  const oneStart = new Set(acquisitionMoments(headers)).size === 1
  const mayMislead = shared || (oneStart && credible.some(({ moment }) => agree(moment, first)))
  const trust = (moment?: number) =>
    !mayMislead || (moment !== undefined && (atInjection || credible.some((one) => agree(moment, one.moment))))
      ? 1
      : 0.1
  const witnesses = [
    ...credible,
    ...witness('the injection time', atInjection ? injection : undefined, 0.5),
    ...(mayMislead || agree(first ?? NaN, factor.moment ?? frameTime) ? witness(ACQUISITION, first, 0) : []),
    ...witness(FACTOR, factor.moment, 2.5 * trust(factor.moment)),
    ...witness('the acquisition time and frame reference time', frameTime, trust(frameTime)),
    ...witness(ACQUISITION, first, 1),
  ]
  if (witnesses.length === 0) lacking('series or acquisition time')
  const supports = witnesses.map(({ moment }) =>
    sum(witnesses.map((other) => (agree(moment, other.moment) ? other.weight : 0))),
  )
  const { name, moment } = witnesses[supports.indexOf(extremes(supports)[1])]

  const instead = `The dose is decayed to ${formatMoment(moment)}, from ${name}.`
  const against = [...stated, ...witness(FACTOR, shared && factor.moment! < moment ? undefined : factor.moment, 0)]
  const alone =
    name === SERIES &&
    first !== undefined &&
    !agree(moment, first) &&
    witnesses.filter((one) => agree(moment, one.moment)).length === 1
  const notes = [
    ...against
      .filter((one) => !agree(moment, one.moment))
      .map(
        (one) =>
          `By ${one.name} the scan began at ${formatMoment(one.moment)}, which the rest of the header contradicts. ${instead}`,
      ),
    ...(factor.given && factor.moment === undefined
      ? [`The decay factors do not fit the acquisition times and the half-life. ${instead}`]
      : []),
    ...(alone
      ? [`The first acquisition time is ${formatMoment(first)}, and nothing bears out an earlier scan time. ${instead}`]
      : []),
    ...(atInjection && agree(moment, injection)
      ? ['The decay factors show that the images are corrected to the injection, though the header says START.']
      : []),
  ]
  return { moment, basis: name, notes }
}

/** The moment to which the Decay Factor says that the images are corrected. */
export const correctedTo = (headers: readonly Attributes[], halfLife: number): number | undefined =>
  fromFrames(headers, halfLife).factor.moment
