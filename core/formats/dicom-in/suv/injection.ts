import { UsageError } from '../../../base/errors'
import type { Attributes } from '../../../data/result/origin'
import { DAY, formatMoment, HOUR, injectionAt, LATEST_INJECTION, parseDateTime, parseTime } from '../../moments'
import { textOf } from '../values'

interface Injection {
  readonly value?: number
  readonly assumed?: string
}

/** Nothing is left to image after this many half-lives. */
const MAX_HALF_LIVES = 10
/** Seconds. Some headers drop the seconds from one of their times. */
const ROUNDING = 60

const zoneOf = (value: Attributes[string]) => /[+-]\d{4}$/.exec(textOf(value))?.[0]

const secondsOnClock = (a: number, b: number) => Math.abs(a - b - DAY * Math.round((a - b) / DAY))

/** Whether patients are scanned so long after an injection. */
export const isUsualUptake = (seconds: number, halfLife: number): boolean =>
  seconds >= -ROUNDING && seconds <= (halfLife < 3 * HOUR ? Math.min(4 * HOUR, 8 * halfLife) : 6 * halfLife)

function placeTimeOfDay(time: number, scan: number, halfLife = 0): Injection {
  const value = injectionAt(time, scan)
  const doubtful = Math.floor(value / DAY) !== Math.floor(scan / DAY) || halfLife > 6 * HOUR
  return { value, assumed: doubtful ? `The injection has no date. It is taken as ${formatMoment(value)}.` : undefined }
}

/** De-identification often shifts some dates and not others. */
function placeMoment(stated: number, scan: number, halfLife = Infinity): Injection {
  const value = injectionAt(stated, scan)
  const fits = stated <= scan + LATEST_INJECTION && scan - stated < MAX_HALF_LIVES * halfLife
  if (fits || value === stated) return { value: stated }
  return { value, assumed: `The injection's date does not fit the scan's. It is taken as ${formatMoment(value)}.` }
}

/** The header may give the injection three times over. `scan` is when the scan began. */
export function readInjection(drug: Attributes, header: Attributes, scan?: number, halfLife?: number): Injection {
  const scannersZone = textOf(header.TimezoneOffsetFromUTC) || zoneOf(header.AcquisitionDateTime)
  const [stated, ge] = [drug.RadiopharmaceuticalStartDateTime, header.GeInjectionDateTime].map((value) =>
    parseDateTime(textOf(value), scannersZone),
  )
  const time = parseTime(textOf(drug.RadiopharmaceuticalStartTime))
  if (scan === undefined) return { value: stated ?? time }
  const foreignZone = !scannersZone && zoneOf(drug.RadiopharmaceuticalStartDateTime)
  if (stated === undefined) return time === undefined ? {} : checkedBy(ge, placeTimeOfDay(time, scan, halfLife))
  const dated = placeMoment(stated, scan, halfLife)
  if (time === undefined && foreignZone) {
    const doubt = `The injection time is in the time zone UTC${foreignZone}, and the scanner's is not stated. They are taken to be the same.`
    return { ...dated, assumed: `${doubt} ${dated.assumed ?? ''}`.trim() }
  }
  if (time === undefined || secondsOnClock(stated, time) <= ROUNDING) return checkedBy(ge, dated)

  const local = halfLife && halfLife > 6 * HOUR ? injectionAt(time, dated.value! + DAY / 2) : injectionAt(time, scan)
  const support = (moment: number) =>
    2 * Number(isUsualUptake(scan - moment, halfLife ?? Infinity)) +
    Number(ge !== undefined && secondsOnClock(ge, moment) <= ROUNDING)
  // A time without a zone is on the scanner's own clock.
  const lead = support(local) - support(dated.value!) || Number(Boolean(foreignZone))
  const [value, other] = lead > 0 ? [local, stated] : [dated.value!, local]
  const both = `${formatMoment(value)} and ${formatMoment(other)}${foreignZone ? `, one of them in UTC${foreignZone}` : ''}`
  return { value, assumed: `The header gives two injection times, ${both}. The first is used: check it.` }
}

function checkedBy(ge: number | undefined, injection: Injection): Injection {
  if (ge === undefined || secondsOnClock(ge, injection.value!) <= ROUNDING) return injection
  const doubt = `GE's own record puts the injection at ${formatMoment(ge)}, but ${formatMoment(injection.value!)} is used: check it.`
  return { ...injection, assumed: `${injection.assumed ?? ''} ${doubt}`.trim() }
}

export function typedInjection(text: string, scan = 0, halfLife?: number): Injection {
  const [moment, time] = [parseDateTime(text), parseTime(text)]
  if (moment !== undefined) return { value: moment }
  if (time !== undefined) return placeTimeOfDay(time, scan, halfLife)
  throw new UsageError(`The setting injectionTime must be like 10:30 or 2025-01-31 10:30:00, not "${text}".`)
}
