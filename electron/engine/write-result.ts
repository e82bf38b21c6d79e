import { createHash, randomUUID } from 'node:crypto'
import { mkdir, open } from 'node:fs/promises'
import { join } from 'node:path'
import { InputError } from '../../core/base/errors'
import { fileNames } from '../../core/data/result/file-names'
import { isDynamic, leadingMap } from '../../core/data/result/frames'
import { marksOf } from '../../core/data/result/marks'
import { pixelWarnings, withRedactedText } from '../../core/data/result/redact'
import type { Format, Result, ResultMap } from '../../core/data/result/result'
import type { SeriesLabel } from '../../core/data/result/series-label'
import { utf8, type ChunkStream } from '../../core/formats/bytes'
import type { DicomExport } from '../../core/formats/dicom-out/export'
import type { DicomSeries } from '../../core/formats/dicom-out/series'
import { encodeNifti } from '../../core/formats/volume-out/nifti'
import { encodeNpy } from '../../core/formats/volume-out/npy'
import { encodeNrrd } from '../../core/formats/volume-out/nrrd'
import { encodePng } from '../../core/formats/volume-out/png'
import { previewOf } from '../../core/formats/volume-out/preview'
import { encodeTiff } from '../../core/formats/volume-out/tiff'
import { version } from '../../package.json'
import { writeWholeFolder } from '../files/whole-folder'

const REPORT = 'report.json'
const PREVIEW = 'preview.png'
const DYNAMIC_FOLDER = 'image'

const VOLUME_FILES: Record<Exclude<Format, 'dicom'>, { ending: string; encode: (map: ResultMap) => ChunkStream }> = {
  nii: { ending: '.nii', encode: encodeNifti },
  nrrd: { ending: '.nrrd', encode: encodeNrrd },
  tiff: { ending: '.tif', encode: encodeTiff },
  npy: { ending: '.npy', encode: encodeNpy },
}

/** Two writings of one result with the same identity give the same DICOM files. The seed must be unique to it. */
export interface DicomIdentity {
  readonly seed: string
  readonly moment: Date
}

export interface WriteOptions {
  /** Ignored when de-identifying, so that nothing links the copies. */
  readonly identity?: DicomIdentity
  /** Applies DICOM's Basic Application Level Confidentiality Profile, and clears the report of names. */
  readonly deidentify?: boolean
  readonly label?: Partial<SeriesLabel>
  /** Fills a new folder with the scanner's own files, which then stand for the one map as DICOM. */
  readonly copyOriginals?: (folder: string) => Promise<void>
  /** Adds to the folder before it appears. */
  readonly addFiles?: (folder: string) => Promise<void>
}

async function writeChunks(path: string, chunks: ChunkStream): Promise<void> {
  const file = await open(path, 'wx')
  try {
    for (const chunk of chunks) {
      for (let at = 0; at < chunk.length;) {
        at += (await file.write(chunk.subarray(at))).bytesWritten
      }
    }
  } finally {
    await file.close()
  }
}

/** The digits of name-based UUIDs (version 5), one after another. */
function uuidsFrom(seed: string): () => string {
  let count = 0
  return () => {
    const bytes = createHash('sha1').update(`${count++} ${seed}`).digest().subarray(0, 16)
    bytes[6] = (bytes[6] & 0x0f) | 0x50
    bytes[8] = (bytes[8] & 0x3f) | 0x80
    return bytes.toString('hex')
  }
}

/** The result as DICOM series, whose files are encoded on demand. */
export async function dicomOf(
  result: Result,
  { deidentify, identity, label }: WriteOptions = {},
): Promise<DicomExport> {
  const { exportDicom } = await import('../../core/formats/dicom-out/export')
  const unlinked = { version, randomUuid: randomUUID, deidentify, label }
  if (deidentify && identity) return exportDicom(result, unlinked)
  const study = result.study && { randomUuid: uuidsFrom(result.study.seed), moment: new Date(result.study.moment) }
  const own = identity && { randomUuid: uuidsFrom(identity.seed), moment: identity.moment }
  return exportDicom(result, { ...unlinked, ...own, study })
}

export async function writeSeries(folder: string, series: DicomSeries): Promise<void> {
  await mkdir(folder)
  const digits = Math.max(4, String(series.count).length)
  let number = 0
  for (const { bytes } of series.instances()) {
    await writeChunks(join(folder, `${String(++number).padStart(digits, '0')}.dcm`), [bytes])
  }
}

function reportOf({ report, maps, derivation, origin }: Result, paths: string[], warnings: string[]): string {
  const stored = {
    format: 'sinoptic-report/1',
    version,
    ...report,
    derivation,
    simulated: origin?.simulated,
    marks: marksOf(origin).map(({ label }) => label),
    grid: maps[0].grid,
    axes: maps[0].axes,
    maps: Object.fromEntries(
      maps.map(({ name, unit, quantity, frame }, i) => [name, { path: paths[i], unit, quantity, frame }]),
    ),
    warnings: [...report.warnings, ...warnings],
  }
  return `${JSON.stringify(stored, null, 2)}\n`
}

/** Returns the warnings that writing adds to the result's own. */
export function writeResult(
  original: Result,
  folder: string,
  format: Format,
  { deidentify = false, identity, label, copyOriginals, addFiles }: WriteOptions = {},
): Promise<string[]> {
  const [{ quantity }] = original.maps
  if (quantity.kind === 'capture' && format !== 'dicom')
    throw new InputError('Colour pictures are saved as DICOM only.')
  if (quantity.kind === 'capture' && quantity.content === 'key' && deidentify)
    throw new InputError('A key image shows the patient’s name in its pixels, so it cannot be made anonymous.')
  const result = deidentify ? withRedactedText(original) : original
  const names = fileNames(
    result.maps.map(({ name }) => name),
    [REPORT, PREVIEW],
  )
  const paths = names.map((name) =>
    format !== 'dicom' ? name + VOLUME_FILES[format].ending : isDynamic(result.maps) ? DYNAMIC_FOLDER : name,
  )
  return writeWholeFolder(folder, async (staging) => {
    const warnings = deidentify ? pixelWarnings(original) : []
    if (format === 'dicom' && copyOriginals && !deidentify) await copyOriginals(join(staging, paths[0]))
    else if (format === 'dicom') {
      const dicom = await dicomOf(original, { deidentify, identity, label })
      warnings.push(...dicom.warnings)
      for (const [i, series] of dicom.series.entries()) await writeSeries(join(staging, paths[i]), series)
    } else {
      for (const [i, map] of result.maps.entries()) {
        await writeChunks(join(staging, paths[i]), VOLUME_FILES[format].encode(map))
      }
    }
    await writeChunks(join(staging, PREVIEW), [encodePng(previewOf(leadingMap(result.maps)))])
    await writeChunks(join(staging, REPORT), [utf8(reportOf(result, paths, warnings))])
    await addFiles?.(staging)
    return warnings
  })
}
