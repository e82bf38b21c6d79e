import { InputError } from '../../base/errors'
import { sameName } from '../../base/names'
import { latin } from '../bytes'
import { asFolder, baseName, folderOf, namesIn, startOf, type Files, type SourceFile } from '../files'
import { SCAN_FILE_NAME } from '../scans/scan-format'
import { jsonIn } from '../text/json'
import { namesPet } from './scan-schema'

// Every reconstruction asks whether its input is PET, so this must not load the readers, and with them DICOM's dictionary.

/** Siemens' .ptd: the data, a DICOM file, that file's length in four bytes, and this mark. */
export const PTD_MARK = 'LARGE_PET_LM_RAWDATA'

export const hasPtdMark = (file: SourceFile): boolean =>
  file.size >= 4 + PTD_MARK.length && latin(file.read(file.size - PTD_MARK.length, PTD_MARK.length)) === PTD_MARK

export const isPtd = (file: SourceFile): boolean => /\.ptd$/i.test(file.name) || hasPtdMark(file)

export const isInterfile = (file: SourceFile): boolean =>
  /^[^!;a-z]*(;.*\s+)*!?\s*interfile\s*:=/i.test(latin(startOf(file, 1024).filter((byte) => byte > 0 && byte < 128)))

const HEADER_NAME = /^[^.].*\.(hs|[ls]\.hdr(\.stir)?)$/i

/** People pick the large file as often as its header. */
function headerFor(files: Files, path: string): string {
  if (!/\.[sl]$/i.test(path)) return path
  const name = baseName(path)
  const header = namesIn(files, folderOf(path)).find((other) =>
    [`${name}.hdr`, name.replace(/s$/i, 'hs')].some((wanted) => wanted !== name && sameName(wanted, other)),
  )
  return folderOf(path) + (header ?? name)
}

/** A .ptd stands for its folder only where it is alone, since it must not hide the images beside it. */
function entryIn(files: Files, folder: string, entries: string[]): string | undefined {
  const isLone = (name: string) =>
    /^[^.].*\.ptd$/i.test(name) && namesIn(files, folder).length + namesIn(files, folder, 'folders').length === 1
  const headers = entries.filter((name) => HEADER_NAME.test(name) || isLone(name))
  return entries.find((name) => SCAN_FILE_NAME.test(name)) ?? (headers.length === 1 ? headers[0] : undefined)
}

/** The PET scan file, Interfile header or .ptd at a path or in a folder. Anything else is left to the readers of CT. */
export function petFileAt(files: Files, path: string): SourceFile | undefined {
  try {
    const entries = files.list(path)
    const entry = entries && entryIn(files, path, entries)
    if (entries && !entry) return undefined
    const file = files.open(entry ? asFolder(path) + entry : headerFor(files, path))
    return (
      /\.json$/i.test(file.name)
        ? namesPet(jsonIn(file))
        : HEADER_NAME.test(baseName(file.name)) || isInterfile(file) || isPtd(file)
    )
      ? file
      : undefined
  } catch (error) {
    if (error instanceof InputError) return undefined
    throw error
  }
}
