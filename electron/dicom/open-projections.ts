import { dirname } from 'node:path'
import { InputError } from '../../core/base/errors'
import { LOSSY } from '../../core/data/result/origin'
import type { Scan } from '../../core/data/scan/scan'
import { attributesOf } from '../../core/formats/dicom-in/attributes'
import { causeOf, describeSkipped, nameOf } from '../../core/formats/dicom-in/file-address'
import { frameAttributes } from '../../core/formats/dicom-in/functional-groups'
import { lossAmong } from '../../core/formats/dicom-in/loss'
import { rescale } from '../../core/formats/dicom-in/rescale'
import { textOf } from '../../core/formats/dicom-in/values'
import { checkLimit } from '../../core/formats/limits'
import { assembleScan } from '../../core/formats/scans/assemble'
import { projectionsOf, type Projection, type ReadPixels } from '../../core/formats/scans/dicom/projection'
import { chooseScan, draftOfScan, isCalled, scansIn } from '../../core/formats/scans/dicom/projection-scans'
import { FileStore, withStore, type OnFailure } from './file-store'
import { listFiles } from './find-series'
import { lastFileReader } from './load-series'
import { readHeader } from './read-file'

/** Damaged files named one by one. */
const MAX_NAMED = 5

/** Each view carries its own position, so a scan does without those that cannot be read. */
async function findScans(store: FileStore, path: string) {
  const skipped: string[] = []
  const onFailure: OnFailure = (file, error) => skipped.push(describeSkipped(file, error))
  const { files, warnings } = await listFiles(store, path, onFailure)
  const views: Projection[][] = []
  let [count, images] = [0, 0]
  for (const file of files) {
    try {
      const parsed = await readHeader(store, file)
      const held = parsed ? projectionsOf(parsed, file, await store.size(file)) : []
      if (held.length === 0 && parsed?.pixels) images++
      else if (held.length === 0 && /\.(dcm|ima)$/i.test(nameOf(file)) && !parsed?.elements.x0020000e)
        onFailure(file, 'it is cut short or is not a DICOM file')
      views.push(held)
      count += held.length
    } catch (error) {
      onFailure(file, error)
    }
    checkLimit(path, count, 'views', 'views')
  }
  const more = skipped.length > MAX_NAMED ? [`${skipped.length - MAX_NAMED} more files were skipped.`] : []
  return { scans: scansIn(views.flat()), images, warnings: [...warnings, ...skipped.slice(0, MAX_NAMED), ...more] }
}

/** The id of each scan among an input's projections. */
export const projectionScanIds = (path: string): Promise<string[]> =>
  withStore(async (store) => (await findScans(store, path)).scans.map(({ id }) => id))

export const holdsProjectionScan = (path: string, series?: string): Promise<boolean> =>
  withStore(async (store) => (await findScans(store, path)).scans.some((scan) => !series || isCalled(scan, series)))

function pixelsFrom(store: FileStore): ReadPixels {
  const read = lastFileReader(store)
  return async (projection) => {
    const stored = await read(projection).catch((error: unknown) => {
      throw new InputError(`${nameOf(projection.file)} cannot be read: ${causeOf(error)}. Copy it again, or remove it.`)
    })
    const values = new Float32Array(projection.rows * projection.columns)
    // A view's table is applied later, with its other steps to intensity.
    rescale({ ...stored, table: undefined }, projection.header, NaN, values)
    return values
  }
}

/** DICOM-CT-PD, or radiographs that go round the patient. `series` is a scan's id, number, UID or description. */
export async function openProjections(input: string, series?: string): Promise<Scan> {
  const store = new FileStore()
  try {
    const { scans, images, warnings } = await findScans(store, input)
    if (scans.length === 0) throw new InputError(`${input} holds no series of projections. ${warnings[0] ?? ''}`.trim())
    const scan = chooseScan(input, scans, series, warnings)
    const [[first, second]] = scan.series
    // One view that was dropped on its own stands for its series.
    if (!second && nameOf(first.file) === input)
      return await openProjections(dirname(input), textOf(first.header.SeriesInstanceUID))
    if (images > 0 && series === undefined)
      warnings.push(`${input} also holds ${images} files of images. Open their own folder, or name them with --series.`)
    const headers = []
    for (const views of scan.series) {
      const [{ file, index }] = views
      headers.push({ ...frameAttributes(attributesOf((await readHeader(store, file))!))(index), ...lossAmong(views) })
    }
    if (scan.series.some(lossAmong)) warnings.push(LOSSY)
    const draft = await draftOfScan(scan, headers, pixelsFrom(store))
    return await assembleScan({ ...draft, warnings: [...warnings, ...(draft.warnings ?? [])] }, () => store.close())
  } catch (error) {
    store.close()
    throw error
  }
}
