import { InputError } from '../../../core/base/errors'
import { pictureOf } from '../../../core/engine/preview/pictures'
import type { SeriesEntry } from '../../../core/formats/dicom-in/series-entry'
import { findSeries } from '../../dicom/find-series'
import { checkSeries, holdsCtSlices } from '../../qa/check-series'

/** HU, about 0: narrow enough to show rings and cupping. */
const WINDOW = 100

async function shown(entry: SeriesEntry) {
  const { check, reading, warnings } = await checkSeries(entry)
  const { slice, water, outerHu, index } = reading
  const { width, height, pixelSize } = slice
  const picture = pictureOf(slice, { low: -WINDOW / 2, high: WINDOW / 2 })
  const place = `${index + 1} of ${entry.slices}`
  return { check, warnings, image: { picture, width, height, pixelSize, water, outerHu, place, window: WINDOW } }
}

export type ShownCheck = Awaited<ReturnType<typeof shown>>

/** Checks each CT series at some paths, or the one with an id. It fails only if none can be measured. */
export async function checkWater({ sources, series }: { sources: readonly string[]; series?: string }) {
  const found = await findSeries(sources)
  const entries = found.series.filter((entry) => (series ? entry.id === series : holdsCtSlices(entry)))
  const checks: ShownCheck[] = []
  const refusals: string[] = []
  for (const entry of entries) {
    try {
      checks.push(await shown(entry))
    } catch (error) {
      if (!(error instanceof InputError)) throw error
      refusals.push(error.message)
    }
  }
  if (checks.length > 0) return { checks, refusals }
  throw new InputError(
    refusals[0] ?? 'There are no CT slices in what you gave. The check needs the DICOM images of a water phantom.',
  )
}
