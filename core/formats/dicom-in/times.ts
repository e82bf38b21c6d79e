import type { Attributes } from '../../data/result/origin'
import { DAY, lastBefore, parseDate, parseDateTime, parseTime } from '../moments'
import { numberOf, textOf } from './values'

/** A DT value on the scanner's clock, whose offset from UTC the header may give. */
export const momentIn = (value: Attributes[string], header: Attributes): number | undefined =>
  parseDateTime(textOf(value), textOf(header.TimezoneOffsetFromUTC))

export function seriesMoment(header: Attributes): number | undefined {
  const time = parseTime(textOf(header.SeriesTime))
  const dates = [header.SeriesDate, header.AcquisitionDate, header.StudyDate].map((date) => parseDate(textOf(date)))
  return time === undefined ? undefined : (dates.find((date) => date !== undefined) ?? 0) + time
}

export function acquisitionMoment(header: Attributes): number | undefined {
  const [date, time] = [parseDate(textOf(header.AcquisitionDate)), parseTime(textOf(header.AcquisitionTime))]
  if (date !== undefined && time !== undefined) return date + time
  const stated = momentIn(header.AcquisitionDateTime, header)
  if (stated !== undefined || time === undefined) return stated
  const series = seriesMoment(header)
  return series === undefined ? (parseDate(textOf(header.StudyDate)) ?? 0) + time : lastBefore(time, series + DAY / 2)
}

/** In per cent of the heartbeat or breath: the standard attributes, else "75%" or Siemens' "TP75PC" in the free text. */
export function phaseOf(header: Attributes): number | undefined {
  const stated = numberOf(header.NominalPercentageOfCardiacPhase ?? header.NominalPercentageOfRespiratoryPhase)
  const words = [header.ScanOptions, header.ImageComments, header.SeriesDescription].map(textOf).join(';')
  // Vendors give the strength of iterative reconstruction in per cent too.
  const match = /TP(\d{1,3})PC/.exec(words) ?? /(?<![\d.]|(?:ASIR|AR|SS|V)[ _-]?)(\d{1,3}(?:\.\d+)?) ?%/i.exec(words)
  return stated ?? (match ? Number(match[1]) : undefined)
}
