import { existsSync } from 'node:fs'
import { basename, dirname, resolve } from 'node:path'
import { InputError } from '../../core/base/errors'
import { describeSkipped, folderOf, nameOf, type FileAddress } from '../../core/formats/dicom-in/file-address'
import type { Frame } from '../../core/formats/dicom-in/frames'
import { listSeries, type SeriesEntry } from '../../core/formats/dicom-in/series-entry'
import { listedFiles } from './dicomdir'
import { withDoseReports } from './dose-reports'
import { withStore, type FileStore, type OnFailure } from './file-store'
import { readFrames } from './read-file'
import { isDicomdir } from './walk'

export interface FoundSeries {
  readonly series: SeriesEntry[]
  /** Sentences on damaged, missing and duplicate files. */
  readonly warnings: string[]
  /** How many files there are, and how many of them are DICOM without an image. */
  readonly counts: { readonly files: number; readonly imageless: number }
}

/** The same for I10 and I120 in one folder. */
const namePattern = (file: FileAddress) => `${folderOf(file)}/${basename(nameOf(file)).replace(/\d+/g, '#')}`

export async function listFiles(store: FileStore, path: string, onFailure: OnFailure) {
  if (!existsSync(path)) throw new InputError(`${path} does not exist. Check the name.`)
  const files: FileAddress[] = []
  for await (const file of store.walk(isDicomdir(path) ? dirname(path) : path, onFailure)) files.push(file)
  return isDicomdir(path) ? listedFiles(store, path, files) : { files, warnings: [] }
}

async function readHeaders(store: FileStore, files: FileAddress[], onFailure: OnFailure) {
  const frames: Frame[][] = []
  const imageless: FileAddress[] = []
  const foreign: FileAddress[] = []
  for (const file of files) {
    try {
      const held = await readFrames(store, file)
      if (held) frames.push(held)
      else foreign.push(file)
      if (held?.length === 0) imageless.push(file)
    } catch (error) {
      onFailure(file, error)
    }
  }
  // What is not DICOM is litter, unless it is named like the images beside it.
  const patterns = new Set(frames.flatMap((held) => (held.length > 0 ? [namePattern(held[0].file)] : [])))
  for (const file of foreign) {
    if (patterns.has(namePattern(file)) || /\.(dcm|ima)$/i.test(nameOf(file))) onFailure(file, 'it is not a DICOM file')
  }
  return { frames, imageless }
}

/** Lists the series in files, folders, DICOMDIRs and zip files, from their headers alone. */
export function findSeries(paths: readonly string[]): Promise<FoundSeries> {
  return withStore(async (store) => {
    const damaged: { folder: string; sentence: string }[] = []
    const onFailure: OnFailure = (file, error) =>
      damaged.push({ folder: folderOf(file), sentence: describeSkipped(file, error) })
    const listings = []
    for (const path of paths) listings.push(await listFiles(store, resolve(path), onFailure))
    const files = listings.flatMap((listing) => listing.files)
    const { frames, imageless } = await readHeaders(store, files, onFailure)
    const { series: listed, duplicates } = listSeries(frames.flat())
    const series = await withDoseReports(store, listed, imageless, onFailure)
    const skippedBeside = (entry: SeriesEntry) => {
      const folders = new Set(entry.files.map(folderOf))
      return damaged.filter(({ folder }) => folders.has(folder)).map(({ sentence }) => sentence)
    }
    return {
      counts: { files: files.length, imageless: imageless.length },
      series: series.map((entry) => ({ ...entry, skipped: skippedBeside(entry) })),
      warnings: [
        ...listings.flatMap((listing) => listing.warnings),
        ...damaged.map(({ sentence }) => sentence),
        ...(duplicates > 0
          ? [`${duplicates} duplicate ${duplicates === 1 ? 'image was' : 'images were'} skipped.`]
          : []),
      ],
    }
  })
}

export function requireSeries(input: string, found: FoundSeries): FoundSeries {
  if (found.series.length > 0) return found
  const { files, imageless } = found.counts
  const cause =
    imageless > 0
      ? 'Its DICOM files are reports, plans, raw data or other objects without an image.'
      : files > 0
        ? 'None of its files is DICOM.'
        : 'It is empty.'
  throw new InputError(`${input} holds no DICOM image that can be read. ${found.warnings[0] ?? cause}`)
}
