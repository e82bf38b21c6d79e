import { mkdir, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { InputError } from '../../core/base/errors'
import { contradicts, type Person } from '../../core/data/result/person'
import type { Result } from '../../core/data/result/result'
import { causeOf, nameOf } from '../../core/formats/dicom-in/file-address'
import type { SeriesFile } from '../../core/formats/dicom-in/series-entry'
import { withStore } from '../dicom/file-store'
import { parseDicomFile } from '../pacs/files/dicom-file'
import { patientOf } from '../pacs/files/patient'
import { identityOf } from '../shared/identity'

export type Originals = readonly SeriesFile[]

/** Copies a series' files byte for byte into a new folder, provided that they are still those that a result shows. */
export async function copyOriginals(files: Originals, { origin }: Result, folder: string): Promise<void> {
  const present = new Set(files.map(({ instanceUid }) => instanceUid))
  if (origin?.sourceImages?.some(({ instanceUid }) => !present.has(instanceUid)))
    throw new InputError('The original files have changed since they were shown. Remove this view and show them again.')
  await copyFilesOf(identityOf(origin?.attributes).patient, files, folder)
}

/** Each file must still be the image that was listed, and that patient's. */
export async function copyFilesOf(patient: Person | undefined, files: Originals, folder: string): Promise<void> {
  await mkdir(folder, { recursive: true })
  await withStore(async (store) => {
    for (const [index, file] of files.entries()) {
      let bytes
      try {
        bytes = await store.read(file)
        const now = parseDicomFile(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length))
        const named = now && patientOf(now)
        const isSame = named && patient && named.patientId === patient.patientId && !contradicts(named, patient)
        if (!isSame || now.instanceUid !== file.instanceUid) throw new InputError('it has changed since it was shown')
      } catch (error) {
        throw new InputError(`The original file ${nameOf(file)} cannot be used: ${causeOf(error)}.`)
      }
      await writeFile(join(folder, `${String(index + 1).padStart(4, '0')}.dcm`), bytes, { flag: 'wx' })
    }
  })
}
