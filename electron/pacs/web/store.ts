import { randomUUID } from 'node:crypto'
import { DUPLICATE, failedStore, opening, storeStatus } from '../explain'
import { fileBytes, type DicomFile } from '../files/dicom-file'
import type { StoreStatus } from '../pacs'
import { JSON_TYPE, MULTIPART, textIn, valuesOf } from './dicom-json'
import { call, httpFailure, readJson, type WebServer } from './http'

const [FAILED, STORED, INSTANCE_UID] = [0x00081198, 0x00081199, 0x00081155]
const [WARNING_REASON, FAILURE_REASON] = [0x00081196, 0x00081197]
const [AZURE_HOLDS_IT, AZURE_IS_WRITING_IT] = [45070, 45071]
/** Google calls a duplicate a processing failure, and says what it is in a private attribute. */
const [PROCESSING_FAILURE, GOOGLE_DETAIL] = [0x0110, 0x00091097]

const reasonOf = (item: unknown) => Number(valuesOf(item, FAILURE_REASON)[0]) || 0xc000

function isDuplicate(item: unknown, { instanceUid }: DicomFile): boolean {
  if (!['', instanceUid].includes(textIn(item, INSTANCE_UID))) return false
  if (reasonOf(item) === PROCESSING_FAILURE) return /already[ _]exists/i.test(textIn(item, GOOGLE_DETAIL))
  return [DUPLICATE, AZURE_HOLDS_IT].includes(reasonOf(item))
}

/** What is listed as failed was not stored, whatever its number would mean to C-STORE (PS3.18 annex I). */
function judgeFailures(peer: string, items: unknown[], file: DicomFile): StoreStatus {
  const [reason] = items.filter((item) => !isDuplicate(item, file)).map(reasonOf)
  if (reason === undefined) return storeStatus(peer, DUPLICATE)
  if (reason !== AZURE_IS_WRITING_IT) return failedStore(peer, reason)
  return {
    state: 'waiting',
    message: `${opening(peer)} did not store the image: another attempt to store it is in the way (reason ${reason}). If this lasts, ask its administrator to delete the unfinished image.`,
  }
}

/** One instance to a request, so that each has its own answer and a break loses little. */
export function storeOne(server: WebServer, file: DicomFile, signal?: AbortSignal): Promise<StoreStatus> {
  const { peer } = server
  const boundary = randomUUID()
  const head = `--${boundary}\r\nContent-Type: application/dicom\r\n\r\n`
  const body = Buffer.concat([Buffer.from(head), fileBytes(file), Buffer.from(`\r\n--${boundary}--\r\n`)])
  const headers = { accept: JSON_TYPE, 'content-type': `${MULTIPART}; boundary=${boundary}` }
  return call(server, { method: 'POST', path: '/studies', headers, body, signal }, async (response, status) => {
    const answers = [await readJson(server, response)].flat()
    const listed = (sequence: number) => answers.flatMap((answer) => valuesOf(answer, sequence))
    if (listed(FAILED).length > 0) return judgeFailures(peer, listed(FAILED), file)
    if ([400, 409, 413, 415].includes(status)) return { state: 'refused', message: httpFailure(server, status).message }
    if (status !== 200 && status !== 202) throw httpFailure(server, status)
    const stored = listed(STORED).find((item) => textIn(item, INSTANCE_UID) === file.instanceUid)
    if (stored) return storeStatus(peer, Number(valuesOf(stored, WARNING_REASON)[0]) || 0)
    return {
      state: 'refused',
      message: `${opening(peer)} answered, but did not confirm that it stored the image. Check that the address is its DICOMweb root.`,
    }
  })
}
