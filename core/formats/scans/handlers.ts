import { InputError, NeedsSetUp } from '../../base/errors'
import { variablesOf } from '../arrays/open-array'
import { latin } from '../bytes'
import { baseName, namesIn, reading, startOf, type Files, type SourceFile } from '../files'
import { refuseGeRawData } from '../pet/unread-formats'
import type { Reading } from './assemble'
import { readDataExchange } from './data-exchange'
import { readHelsinki } from './helsinki'
import { readNxTomo } from './nxtomo'
import { readScanFile } from './scan-file'
import { SCAN_FILE_NAME } from './scan-format'
import { readNikon } from './scanners/nikon'
import { readPhoenix } from './scanners/phoenix'
import { readRtk } from './scanners/rtk'
import { distinctLogs, readSkyScan } from './scanners/skyscan'

/** One kind of file that describes a scan. */
export interface Handler {
  readonly name: RegExp
  /** What its start must hold, where other programs use such names too. */
  readonly start?: RegExp
  read(files: Files, file: SourceFile): Promise<Reading>
  /** Of several such files in a folder, one for each scan. */
  distinct?(files: Files, paths: string[]): string[]
}

/** Each reads a layout of MAT or HDF5 that describes itself, or passes. */
const LAYOUTS = [readHelsinki, readDataExchange, readNxTomo]

export async function readContainer(files: Files, file: SourceFile): Promise<Reading> {
  const variables = await variablesOf(files, file)
  if (!variables) throw new InputError(`${file.name} is no MAT or HDF5 file, or its start is damaged.`)
  refuseGeRawData(file.name, variables)
  for (const read of LAYOUTS) {
    const found = await reading(file.name, 'a scan', () => read(variables, file.name))
    if (found) return found
  }
  throw new NeedsSetUp(`${file.name} does not say how it was scanned.`)
}

/** Files that describe the data beside them. */
export const SIDE_FILES: Handler[] = [
  { name: SCAN_FILE_NAME, read: readScanFile },
  { name: /\.xtekct$/i, read: readNikon },
  { name: /\.pca$/i, read: readPhoenix },
  {
    name: /\.log$/i,
    start: /scanner\W{0,9}=\W{0,9}skyscan|object to source/i,
    read: readSkyScan,
    distinct: distinctLogs,
  },
  { name: /\.xml$/i, start: /<RTKThreeDCircularGeometry/i, read: readRtk },
]

/** A NeXus file comes first, since its frames may be in an HDF5 file beside it. */
export const CONTAINERS: Handler[] = [
  { name: /\.(nxs?|nx5|nexus)$/i, read: readContainer },
  { name: /\.(mat|h5|hdf5?)$/i, read: readContainer },
]

/** Without its zeros, the start of UTF-16 text reads like any other's. */
export const claims = ({ name, start }: Handler, files: Files, path: string): boolean =>
  name.test(baseName(path)) && (start?.test(latin(startOf(files.open(path), 2 ** 13)).replaceAll('\0', '')) ?? true)

/** The files of the first kind that a folder has. */
export function claimedIn(files: Files, folder: string, handlers: Handler[]): string[] {
  const paths = namesIn(files, folder).map((name) => folder + name)
  for (const handler of handlers) {
    const found = paths.filter((path) => claims(handler, files, path))
    if (found.length > 0) return found.length > 1 && handler.distinct ? handler.distinct(files, found) : found
  }
  return []
}
