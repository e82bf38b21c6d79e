import { randomUUID } from 'node:crypto'
import { appendFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { renamePatiently, tidyAway } from '../files/locks'
import { flushFile, flushFolder } from '../files/write-durably'
import { describePatient } from '../pacs'
import { fileBytes, fileStart, type DicomFile } from '../pacs/files/dicom-file'
import { bytesOf, filesIn, namesIn, type Ledger } from './ledger'
import { digest, folderOf, type Received } from './record'

const pathOf = (id: string, { instanceUid }: DicomFile) => join(folderOf(id, 'images'), `${instanceUid}.dcm`)

export const isHeld = (id: string, file: DicomFile): boolean => existsSync(pathOf(id, file))

/** Makes the series' record and folder outlast a power cut, before any image relies on them. */
export async function prepareFolder(id: string): Promise<void> {
  mkdirSync(folderOf(id, 'images'), { recursive: true, mode: 0o700 })
  await Promise.all([folderOf(id), dirname(folderOf(id))].map(flushFolder))
}

/** Resolves once the image is on the disk itself. One that came before with other content is moved aside, and kept. */
export async function keepImage(ledger: Ledger, id: string, file: DicomFile): Promise<void> {
  const [path, start] = [pathOf(id, file), fileStart(file)]
  if (!(existsSync(path) && fileBytes(file).equals(readFileSync(path)))) {
    const draft = join(dirname(path), `.${randomUUID()}.tmp`)
    try {
      writeFileSync(draft, start, { mode: 0o600 })
      appendFileSync(draft, file.body)
      putInPlace(ledger, id, draft, path, start.length + file.body.length)
    } catch (error) {
      tidyAway(draft)
      throw error
    }
  }
  // Both at once cost one wait. A power cut before they end can tear only this image, which was not acknowledged, in a
  // series that is then unfinished.
  await Promise.all([flushFile(path), flushFolder(dirname(path))])
}

function putInPlace(ledger: Ledger, id: string, draft: string, path: string, size: number): void {
  const again = existsSync(path)
  if (again) {
    const { replaced } = ledger.get(id)!
    // The first makes the series doubtful, which a restart must know.
    ledger[replaced === 0 ? 'update' : 'note'](id, { replaced: replaced + 1 })
    mkdirSync(folderOf(id, 'replaced'), { recursive: true, mode: 0o700 })
    renamePatiently(path, join(folderOf(id, 'replaced'), `${randomUUID()}.dcm`))
  }
  renamePatiently(draft, path)
  const { images, imageBytes, confirmed } = ledger.get(id)!
  ledger.note(id, {
    images: images + (again ? 0 : 1),
    imageBytes: imageBytes + size,
    confirmed: { result: confirmed.result },
  })
}

/** After a crash: counts what is there, and removes what was half written. */
export function recount(id: string): Pick<Received, 'images' | 'imageBytes' | 'replaced'> {
  const folder = folderOf(id, 'images')
  for (const name of namesIn(folder)) if (name.endsWith('.tmp')) tidyAway(join(folder, name))
  const [images, replaced] = [filesIn(folder), filesIn(folderOf(id, 'replaced'))]
  return { images: images.length, replaced: replaced.length, imageBytes: bytesOf([...images, ...replaced]) }
}

/** The same for the same images, also where they were removed and have been sent again. */
export const signatureOfImages = ({ id, replaced, patient }: Received): string =>
  digest(namesIn(folderOf(id, 'images')).sort(), replaced, patient && describePatient(patient))
