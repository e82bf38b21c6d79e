import { dirname, relative } from 'node:path'
import { attributesOf } from '../../core/formats/dicom-in/attributes'
import type { FileAddress } from '../../core/formats/dicom-in/file-address'
import { itemsOf, textsOf } from '../../core/formats/dicom-in/values'
import type { FileStore } from './file-store'
import { readWhole } from './read-file'
import { discName } from './walk'

/** Those of the files under a DICOMDIR's folder that it lists; all of them if it cannot be read. */
export async function listedFiles(store: FileStore, path: string, beside: FileAddress[]) {
  const records = await readWhole(store, { path })
    .then((file) => itemsOf(attributesOf(file).DirectoryRecordSequence))
    .catch(() => [])
  const listed = new Set(records.map((record) => discName(textsOf(record.ReferencedFileID).join('/'))))
  listed.delete('')
  if (listed.size === 0) return { files: beside, warnings: [`${path} lists no files, so its whole folder was read.`] }
  const nameOf = (file: FileAddress) => discName(relative(dirname(path), file.path))
  const files = beside.filter((file) => listed.has(nameOf(file)))
  for (const file of files) listed.delete(nameOf(file))
  const [absent] = listed
  return { files, warnings: absent ? [`${path} lists ${listed.size} files that are missing, such as ${absent}.`] : [] }
}
