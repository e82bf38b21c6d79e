import { seriesCount } from '../../data/result/frames'
import { marksOf } from '../../data/result/marks'
import { withRedactedText } from '../../data/result/redact'
import type { Result } from '../../data/result/result'
import { FIRST_SERIES_NUMBER, type SeriesLabel } from '../../data/result/series-label'
import type { Context } from './context'
import { deidentified, DUMMY_MOMENT } from './deidentify'
import { captureSeriesOf } from './secondary-capture'
import { seriesOf, type DicomSeries } from './series'
import { studyAttributes } from './study'

export interface ExportOptions {
  readonly version: string
  readonly randomUuid: () => string
  readonly deidentify?: boolean
  /** The time to date the series with, if not now. */
  readonly moment?: Date
  readonly label?: Partial<SeriesLabel>
  /** In place of those above for what the series of a study share, so that several exports can make one. */
  readonly study?: Pick<ExportOptions, 'randomUuid' | 'moment'>
}

export interface DicomExport {
  /** One for each map, in the same order, or one for all the frames of a dynamic result. */
  readonly series: readonly DicomSeries[]
  readonly warnings: readonly string[]
}

/** A Timezone Offset From UTC holds for every time in the image, so this computer's zone serves only without one. */
function localMoment(zone: unknown, now = new Date()): Context['now'] {
  const [, sign, hours, minutes] = /^([+-]?)(\d\d):?(\d\d)$/.exec(String(zone).trim()) ?? []
  const ahead = hours ? (sign === '-' ? -1 : 1) * (60 * Number(hours) + Number(minutes)) : -now.getTimezoneOffset()
  const digits = new Date(now.getTime() + ahead * 60_000).toISOString().replace(/\D/g, '')
  return { date: digits.slice(0, 8), time: digits.slice(8, 14) }
}

const uidsFrom = (uuid: () => string) => () => `2.25.${BigInt(`0x${uuid().replaceAll('-', '')}`)}`

export function exportDicom(result: Result, options: ExportOptions): DicomExport {
  const { version, randomUuid, deidentify = false, moment, label = {}, study: shared = options } = options
  const [newUid, sharedUid] = [uidsFrom(randomUuid), uidsFrom(shared.randomUuid)]
  const origin = result.origin ?? { attributes: {} }
  const warnings = new Set<string>()
  const context: Context = {
    result: deidentify ? withRedactedText(result) : result,
    origin: deidentify ? deidentified(origin, sharedUid) : origin,
    now: deidentify ? DUMMY_MOMENT : localMoment(origin.attributes.TimezoneOffsetFromUTC, moment),
    deidentified: deidentify,
    description: label.description,
    // A mark's sentence may quote a weight or a time.
    marks: marksOf(origin).map((mark) => (deidentify ? { ...mark, sentence: `${mark.label}.` } : mark)),
    warn: (sentence) => warnings.add(sentence),
  }
  const begun = localMoment(origin.attributes.TimezoneOffsetFromUTC, shared.moment)
  const study = studyAttributes(context, sharedUid, version, begun)
  const series = result.maps.slice(0, seriesCount(result.maps)).map((map, i) => {
    const numbered = { ...study, SeriesNumber: (label.number ?? FIRST_SERIES_NUMBER) + i }
    return map.quantity.kind === 'capture'
      ? captureSeriesOf(map, map.quantity, numbered, context, newUid)
      : seriesOf(map.frame ? result.maps : [map], numbered, context, newUid)
  })
  return { series, warnings: [...warnings] }
}
