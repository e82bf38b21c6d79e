import { InputError, NeedsSetUp } from '../../errors'
import type { Scan } from '../../scan/scan'
import { arrayFormatOf, openArray, variablesOf } from '../arrays/open-array'
import { asFolder, baseName, folderOf, namesIn, reading, type Files, type SourceFile } from '../files'
import { assembleScan, type Reading, type ScanDraft } from './assemble'
import { readDataExchange } from './data-exchange'
import { readTiffFolder } from './folders/tiff-folder'
import { readHelsinki } from './helsinki'
import { readScanFile } from './scan-file'

/** One kind of file that describes a scan. */
interface Handler {
  /** Whether a file of a folder is of this kind. */
  claims(files: Files, path: string): boolean
  read(files: Files, file: SourceFile): Promise<Reading>
}

/** Each reads a layout of MAT or HDF5 that describes itself, or passes. */
const LAYOUTS = [readHelsinki, readDataExchange]

async function readContainer(files: Files, file: SourceFile): Promise<Reading> {
  const variables = await variablesOf(files, file)
  if (!variables) throw new InputError(`${file.name} is no MAT or HDF5 file, or its start is damaged.`)
  for (const read of LAYOUTS) {
    const found = await reading(file.name, 'a scan', () => read(variables, file.name))
    if (found) return found
  }
  throw new NeedsSetUp(`${file.name} does not say how it was scanned.`)
}

const named = (pattern: RegExp) => (_: Files, path: string) => pattern.test(baseName(path))

/** In a folder, the first kind that is present decides. */
const HANDLERS: Handler[] = [
  { claims: named(/^scan\.json$/i), read: readScanFile },
  { claims: named(/\.(mat|h5|hdf5?|nxs?)$/i), read: readContainer },
]

async function readFile(files: Files, file: SourceFile): Promise<Reading> {
  if (file.size === 0) throw new InputError(`${file.name} is empty.`)
  const format = arrayFormatOf(file)
  if (format === 'mat' || format === 'mat-hdf5' || format === 'hdf5') return readContainer(files, file)
  if (/\.json$/i.test(file.name)) return readScanFile(files, file)
  const handler = HANDLERS.find(({ claims }) => claims(files, file.name))
  if (handler) return handler.read(files, file)
  // Opening the array tells a damaged file from one that only lacks a description.
  if (format || /\.(npy|tiff?)$/i.test(file.name)) await openArray(files, file.name)
  const inFolder = format === 'tiff' || /\.(txt|csv|tsv|ang|(raw)?tlt)$/i.test(file.name)
  const found = inFolder ? await readTiffFolder(files, folderOf(file.name), file.name) : undefined
  if (found) return found
  throw new NeedsSetUp(`${file.name} does not say how it was scanned.`)
}

/** The file that describes the scan in a folder. */
function describingFile(files: Files, folder: string): string | undefined {
  const paths = namesIn(files, folder).map((name) => folder + name)
  for (const { claims } of HANDLERS) {
    const found = paths.filter((path) => claims(files, path))
    if (found.length > 1) {
      throw new InputError(
        `${folder} holds ${found.length} files that may be scans. Open one of them, such as ${baseName(found[0])}.`,
      )
    }
    if (found.length === 1) return found[0]
  }
  return undefined
}

async function draftAt(files: Files, path: string): Promise<ScanDraft> {
  const source = files.list(path) ? describingFile(files, asFolder(path)) : path
  if (source === undefined) {
    const found = await readTiffFolder(files, asFolder(path))
    if (!found) throw new NeedsSetUp(`${path} holds no scan that describes itself.`)
    return { ...found, name: baseName(asFolder(path).slice(0, -1)) }
  }
  const file = files.open(source)
  // Every scan file has the same name, so its folder's tells them apart.
  const parts = file.name.split(/[\\/]/).slice(/^scan\.json$/i.test(baseName(file.name)) ? -2 : -1)
  return { ...(await readFile(files, file)), name: parts.join('/') }
}

/** The scan at a path: a folder, or a file that describes one. It takes over `files`. */
export async function readScan(files: Files, path: string): Promise<Scan> {
  try {
    return await assembleScan(await draftAt(files, path), () => files.close())
  } catch (error) {
    files.close()
    throw error
  }
}
