import { mean, sum } from '../../base/numbers'
import type { Attributes } from '../../data/result/origin'
import { firstItemOf, itemsOf, positiveOf, textOf } from './values'

export const DOSE_REPORT_CLASS = '1.2.840.10008.5.1.4.1.1.88.67'

/** CTDIvol in mGy, and DLP in mGy cm. */
export interface Dose {
  readonly ctdiVol?: number
  readonly dlp?: number
  readonly phantom?: string
  /** Of all the irradiations in the report. */
  readonly totalDlp?: number
  /** The figures above are a dose report's, and not worked out from the images. */
  readonly reported?: boolean
}

export interface DoseReport {
  readonly studyUid: string
  readonly totalDlp?: number
  readonly events: readonly (Pick<Dose, 'ctdiVol' | 'dlp' | 'phantom'> & { readonly uid: string })[]
}

/** Concepts of the CT Radiation Dose template: DICOM PS3.16, TID 10011 to 10013. */
const CODES = { event: '113819', uid: '113769', ctdiVol: '113830', dlp: '113838', phantom: '113835', total: '113813' }

const PHANTOMS: Record<string, string | undefined> = { 113690: '16 cm head', 113691: '32 cm body' }

const phantomOf = (codes: Attributes[string]) => PHANTOMS[textOf(firstItemOf(codes).CodeValue)]

const itemsCalled = (code: string, parent: Attributes): Attributes[] =>
  itemsOf(parent.ContentSequence).flatMap((item) =>
    textOf(firstItemOf(item.ConceptNameCodeSequence).CodeValue) === code ? [item] : itemsCalled(code, item),
  )

const figureIn = (parent: Attributes, code: string) =>
  positiveOf(firstItemOf(itemsCalled(code, parent).at(0)?.MeasuredValueSequence).NumericValue)

export const doseReportOf = (report: Attributes): DoseReport => ({
  studyUid: textOf(report.StudyInstanceUID),
  totalDlp: figureIn(report, CODES.total),
  events: itemsCalled(CODES.event, report).map((event) => ({
    uid: textOf(itemsCalled(CODES.uid, event).at(0)?.UID),
    ctdiVol: figureIn(event, CODES.ctdiVol),
    dlp: figureIn(event, CODES.dlp),
    phantom: phantomOf(itemsCalled(CODES.phantom, event).at(0)?.ConceptCodeSequence),
  })),
})

/** The images' mean CTDIvol, and its product with the `length` in mm that they cover. */
export function doseOfImages(headers: readonly Attributes[], length?: number): Dose | undefined {
  const stated = headers.flatMap(({ CTDIvol }) => positiveOf(CTDIvol) ?? [])
  if (stated.length === 0) return undefined
  const ctdiVol = mean(stated)
  return { ctdiVol, dlp: length && (ctdiVol * length) / 10, phantom: phantomOf(headers[0].CTDIPhantomTypeCodeSequence) }
}

/** A report speaks for a series only where it lists every irradiation that the images name. */
export function withReports(own: Dose | undefined, eventUids: readonly string[], reports: readonly DoseReport[]) {
  const eventsIn = ({ events }: DoseReport) => events.filter(({ uid }) => eventUids.includes(uid))
  // A scanner may write a report after each run, which repeats the runs before.
  const fullestFirst = [...reports].sort((a, b) => b.events.length - a.events.length)
  const report = fullestFirst.find((one) => eventsIn(one).length > 0) ?? fullestFirst.at(0)
  if (!report) return own
  const [events, { totalDlp }] = [eventsIn(report), report]
  if (events.length === 0 || events.length < eventUids.length || events.some(({ dlp }) => !dlp))
    return { ...own, totalDlp }
  const ctdiVol = events.length === 1 ? events[0].ctdiVol : undefined
  return { ctdiVol, dlp: sum(events.map(({ dlp }) => dlp!)), phantom: events[0].phantom, totalDlp, reported: true }
}

/** By label; empty where a figure is not known. */
export function doseFacts({ ctdiVol, dlp, phantom, totalDlp, reported }: Dose = {}): Record<string, string> {
  const figure = (value: number | undefined, rest: string) => (value ? `${value.toFixed(1)} ${rest}` : '')
  const basis = reported ? 'from the dose report' : 'mean of the images'
  return {
    CTDIvol: figure(ctdiVol, `mGy${phantom ? ` (${phantom} phantom)` : ''}, ${basis}`),
    DLP: figure(dlp, `mGy·cm, ${reported ? basis : 'estimated for these images only'}`),
    'Total DLP': figure(totalDlp, 'mGy·cm, all scans in the dose report'),
  }
}
