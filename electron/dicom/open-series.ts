import { InputError } from '../../core/base/errors'
import { sameName } from '../../core/base/names'
import { extremes } from '../../core/base/numbers'
import type { ImageSeries } from '../../core/data/scan/image-series'
import { titleOf } from '../../core/formats/dicom-in/build-series'
import { summarise } from '../../core/formats/dicom-in/describe'
import type { SeriesEntry } from '../../core/formats/dicom-in/series-entry'
import { findSeries, requireSeries } from './find-series'
import { loadSeries } from './load-series'

const PREFERENCE = ['volume', 'slice', 'picture', 'localizer'] as const

/** Dose grids and segmentations are stored beside a scan, and are opened only on request. */
const rankOf = ({ kind, modality }: SeriesEntry) =>
  ['RTDOSE', 'SEG'].includes(modality) ? PREFERENCE.length : PREFERENCE.indexOf(kind)

export const listing = (entries: SeriesEntry[]) =>
  entries.map((entry) => `\n  ${summarise(entry)}; patient ${entry.patient.name || entry.patient.id}`).join('')

const isCalled = (entry: SeriesEntry, wanted: string) =>
  [entry.id, entry.seriesUid, String(entry.number), entry.description].some((name) => sameName(name, wanted))

/** Where the user would have expected one volume. */
function whyApart(entries: SeriesEntry[]): string {
  const series = new Set(entries.map(({ seriesUid }) => seriesUid)).size
  const [{ time }] = entries
  if (entries.some(({ kind }) => kind !== 'slice')) {
    return series === 1 && time ? `One series was split by ${time.by}, since a volume shows one moment. ` : ''
  }
  if (series === entries.length) return 'Each image has a Series Instance UID of its own, so they make no volume. '
  return series === 1 && time ? 'The images all state the same position, so they make no volume. ' : ''
}

export function chooseSeries(input: string, entries: SeriesEntry[], wanted?: string): SeriesEntry {
  const matching = wanted === undefined ? entries : entries.filter((entry) => isCalled(entry, wanted))
  if (matching.length === 0) throw new InputError(`${input} has no series "${wanted}". It holds:${listing(entries)}`)
  const [best] = extremes(matching.map(rankOf))
  const candidates = matching.filter((entry) => rankOf(entry) === best)
  if (candidates.length === 1) return candidates[0]
  throw new InputError(
    `${input} holds ${candidates.length} series. ${whyApart(candidates)}Choose one with --series ID:${listing(candidates)}`,
  )
}

/** Opens the one volume at a path, or the series with the given id, number, UID or description. */
export async function openSeries(input: string, options: { series?: string } = {}): Promise<ImageSeries> {
  const { series: entries, warnings } = requireSeries(input, await findSeries([input]))
  const entry = chooseSeries(input, entries, options.series)
  const series = await loadSeries(entry)
  const strays = entries.filter(
    (other) => other !== entry && other.seriesUid === entry.seriesUid && other.kind !== 'volume',
  )
  const leftOut = strays.map((stray) => `A ${stray.kind} in the same series was left out: ${titleOf(stray)}.`)
  return { ...series, warnings: [...new Set([...warnings, ...leftOut, ...series.warnings])] }
}
