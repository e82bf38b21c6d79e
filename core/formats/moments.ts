// A moment is in seconds since 1970 on the scanner's own clock, whatever time zone this computer is in.

export const HOUR = 3600
export const DAY = 24 * HOUR

/** Seconds since midnight, from HHMMSS.FFFFFF or HH:MM:SS. The later parts may be absent. */
export function parseTime(text: string): number | undefined {
  const match = /^(\d\d|\d(?=:))(?::?(\d\d)(?::?(\d\d(?:\.\d*)?))?)?$/.exec(text)
  if (!match) return undefined
  const [hours, minutes, seconds] = match.slice(1).map((part) => Number(part ?? 0))
  return hours < 24 && minutes < 60 && seconds < 61 ? hours * HOUR + minutes * 60 + seconds : undefined
}

export function parseDate(text: string): number | undefined {
  const [year, month, day] = /^(\d{4})[.-]?(\d\d)[.-]?(\d\d)$/.exec(text)?.slice(1).map(Number) ?? []
  const date = new Date(Date.UTC(year, month - 1, day))
  // A day that its month lacks would run on into the next.
  return date.getUTCMonth() === month - 1 ? date.getTime() / 1000 : undefined
}

function parseZone(text: string): number | undefined {
  const match = /^([+-])(\d\d)(\d\d)$/.exec(text)
  return match ? Number(`${match[1]}1`) * (Number(match[2]) * HOUR + Number(match[3]) * 60) : undefined
}

/** DICOM's DT, or "2025-01-31 10:30". A date alone gives nothing. An offset counts where the scanner's is known too. */
export function parseDateTime(text: string, scannersZone = ''): number | undefined {
  const [, date = '', time = '', zone = ''] = /^(\d{4}-?\d\d-?\d\d)[ T]?([\d:.]+)([+-]\d{4})?$/.exec(text) ?? []
  const [day, seconds] = [parseDate(date), parseTime(time)]
  if (day === undefined || seconds === undefined) return undefined
  const [own, scanners] = [parseZone(zone), parseZone(scannersZone)]
  return day + seconds + (own === undefined || scanners === undefined ? 0 : scanners - own)
}

export const formatMoment = (moment: number): string =>
  new Date(Math.round(moment) * 1000).toISOString().slice(0, 19).replace('T', ' ')

/** The last moment with this time of day that is no later than `latest`. */
export const lastBefore = (timeOfDay: number, latest: number): number =>
  timeOfDay + Math.floor((latest - timeOfDay) / DAY) * DAY

/** A dynamic scan starts a little before the injection. */
export const LATEST_INJECTION = HOUR

/** The moment of an injection of which only the time of day is known. */
export const injectionAt = (timeOfDay: number, scanStart: number): number =>
  lastBefore(timeOfDay, scanStart + LATEST_INJECTION)
