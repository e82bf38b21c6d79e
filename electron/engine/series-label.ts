import { randomInt } from 'node:crypto'
import { seriesCount } from '../../core/data/result/frames'
import { marksOf } from '../../core/data/result/marks'
import type { Result } from '../../core/data/result/result'
import {
  FIRST_SERIES_NUMBER,
  freeSeriesNumber,
  proposedDescription,
  type SeriesLabel,
} from '../../core/data/result/series-label'

export interface LabelOptions {
  readonly deidentify?: boolean
  readonly seriesDescription?: string
  readonly seriesNumber?: number
}

/** One command cannot know what others have added to a study, so it draws from enough numbers not to meet them. */
const DRAWN = [100_000, 1_000_000] as const

/** The names of a source and of a user's protocol may identify, so a de-identified result takes neither. */
export function labelOf(result: Result, task: string, options: LabelOptions): Partial<SeriesLabel> {
  const { seriesDescription, seriesNumber, deidentify } = options
  const { StudyInstanceUID, SeriesDescription, SeriesNumber, Modality } = result.origin?.attributes ?? {}
  const unnamed = result.origin?.sourceImages ? `${String(Modality ?? '')} series ${String(SeriesNumber ?? '')}` : ''
  const name = result.report.input.split(', ')[0].replace(/^.*[/\\](?!scan\.json$)/i, '')
  const described = String(SeriesDescription ?? '')
  // The input's name adds which pass or phase of a series it is.
  const { input } = result.report
  const part = input.startsWith(`${described} (`) ? input.slice(0, input.indexOf(')', described.length) + 1) : ''
  const source = (part || described || unnamed || name).trim()
  const from = StudyInstanceUID && !deidentify ? randomInt(...DRAWN) : FIRST_SERIES_NUMBER
  return {
    description:
      seriesDescription ??
      (deidentify ? undefined : proposedDescription(source, task, result.maps, marksOf(result.origin))),
    number: seriesNumber ?? freeSeriesNumber(deidentify ? [] : [Number(SeriesNumber)], seriesCount(result.maps), from),
  }
}
