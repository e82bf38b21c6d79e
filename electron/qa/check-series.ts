import { InputError, messageOf } from '../../core/base/errors'
import { beyondLimits, USUAL_LIMITS, type WaterCheck } from '../../core/data/review/water-limits'
import { middleOf } from '../../core/engine/preview/pictures'
import { measureWater } from '../../core/engine/water-check'
import { attributesOf } from '../../core/formats/dicom-in/attributes'
import { titleOf } from '../../core/formats/dicom-in/build-series'
import { frameAttributes } from '../../core/formats/dicom-in/functional-groups'
import type { SeriesEntry } from '../../core/formats/dicom-in/series-entry'
import { withStore } from '../dicom/file-store'
import { loadSlice } from '../dicom/load-series'
import { readHeader } from '../dicom/read-file'
import { limitsFor, recordCheck } from '../settings/water-checks'
import { scannerFacts } from './scanner-facts'

export const holdsCtSlices = ({ modality, kind }: SeriesEntry): boolean =>
  modality === 'CT' && (kind === 'volume' || kind === 'slice')

async function measure(entry: SeriesEntry) {
  if (!holdsCtSlices(entry)) throw new InputError('It holds no CT slices.')
  if (entry.unit !== 'HU') throw new InputError('Its values are not in HU.')
  if (entry.marks.pixelSizeUnknown) throw new InputError('Its header gives no pixel size.')
  return measureWater(entry.slices, async (index) => middleOf(await loadSlice(entry, index)))
}

function headerOf({ files }: SeriesEntry, index: number) {
  const { file, frame } = files.flatMap(({ frames, ...file }) => frames.map((frame) => ({ file, frame })))[index]
  return withStore(async (store) => {
    const parsed = await readHeader(store, file)
    return parsed ? frameAttributes(attributesOf(parsed))(frame) : {}
  })
}

/** Measures a water phantom's series, judges it by the site's limits, and adds it to its scanner's trend. */
export async function checkSeries(entry: SeriesEntry, record = true) {
  const series = titleOf(entry)
  const reading = await measure(entry).catch((error: unknown) => {
    if (!(error instanceof InputError)) throw error
    throw new InputError(
      `"${series}" cannot be used for the water check. ${error.message} ` +
        'Give axial CT images of a round water phantom, with air around it.',
    )
  })
  const { waterHu, noiseHu, uniformityHu } = reading
  const warnings = [...reading.warnings, ...entry.skipped]
  if (entry.marks.lossy) warnings.push('The images were compressed with loss, which changes their noise.')
  // A settings file that is damaged must not cost the morning's measurement.
  const orWarn = <Value>(lead: string, act: () => Value) => {
    try {
      return act()
    } catch (error) {
      return void warnings.push(`${lead} ${messageOf(error)}`)
    }
  }
  const facts = scannerFacts(await headerOf(entry, reading.index))
  if (!facts.scanned) warnings.push('The images have no date, so the check is filed under today’s.')
  const limits = orWarn('The usual limits were used.', () => limitsFor(facts)) ?? USUAL_LIMITS
  const check: WaterCheck = {
    ...{ waterHu, noiseHu, uniformityHu, passed: beyondLimits(reading, limits).length === 0, limits },
    ...{ ...facts, scanned: facts.scanned ?? new Date().toLocaleString('sv').slice(0, -3), series },
    id: `${entry.seriesUid} ${entry.id}`,
  }
  if (record) orWarn('The check was not added to the trend.', () => recordCheck(check))
  return { check, reading, warnings }
}
