import { describeEntries } from '../../core/formats/dicom-in/describe'
import { findSeries, requireSeries } from './find-series'
import { chooseSeries } from './open-series'

/** What `inspect` shows of DICOM input: the same facts as plain data and as lines of text. */
export async function inspectDicom(input: string, wanted?: string) {
  const { series: all, warnings } = requireSeries(input, await findSeries([input]))
  const series = wanted === undefined ? all : [chooseSeries(input, all, wanted)]
  const listed = series.map(({ files, skipped, fromSeries, acquisition, caption, images, ...entry }) => ({
    ...entry,
    files: files.length,
  }))
  return { facts: { kind: 'dicom', series: listed, warnings }, lines: describeEntries(series) }
}
