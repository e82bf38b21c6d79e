import { InputError } from '../../core/base/errors'
import { isSliceClass } from '../../core/formats/dicom-basics'
import { parseFile, type ParsedFile } from '../../core/formats/dicom-in/data-set'
import type { FileAddress } from '../../core/formats/dicom-in/file-address'
import { framesOf, type Frame } from '../../core/formats/dicom-in/frames'
import { isCtPd } from '../../core/formats/scans/dicom/ct-pd-tags'
import type { FileStore } from './file-store'
import { inflatedDataSet } from './inflate'

/** Most headers fit in this. */
const FIRST_READ = 16 * 1024

const inflate = (bytes: Uint8Array) => inflatedDataSet(bytes, { partial: true })

export async function readWhole(store: FileStore, file: FileAddress): Promise<ParsedFile> {
  const parsed = parseFile(await store.read(file), inflate)
  if (!parsed) throw new InputError('it is not a DICOM file')
  return parsed
}

/** Reports, directories and raw data name a class of their own and have no Rows. */
const isNoImage = ({ classUid, elements }: ParsedFile) =>
  classUid !== undefined && !isSliceClass(classUid) && !elements.x00280010

/** Reads only as far as the pixel data. Undefined if the file is not DICOM. */
export async function readHeader(store: FileStore, file: FileAddress): Promise<ParsedFile | undefined> {
  for (let length = FIRST_READ; ; length *= 8) {
    const bytes = await store.read(file, length)
    const parsed = parseFile(bytes, inflate)
    if (!parsed || parsed.pixels || bytes.length < length) return parsed
    if (isNoImage(parsed) && Object.keys(parsed.elements).some((tag) => tag > 'x00280010')) return parsed
  }
}

/** Undefined if the file is not DICOM; empty if it holds no image. */
export async function readFrames(store: FileStore, file: FileAddress): Promise<Frame[] | undefined> {
  const parsed = await readHeader(store, file)
  if (!parsed) return undefined
  return (!parsed.pixels && isNoImage(parsed)) || isCtPd(parsed.elements)
    ? []
    : framesOf(parsed, file, await store.size(file))
}
