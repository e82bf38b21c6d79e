import { SYNTAX } from '../../../core/formats/dicom-basics'
import { checkLimit } from '../../../core/formats/limits'
import { broken, garbled, opening } from '../explain'
import { isUid, parseDicomFile } from '../files/dicom-file'
import type { Inbox } from '../files/inbox'
import type { Wanted } from '../pacs'
import { FIELDS } from '../query'
import { MULTIPART, textIn } from './dicom-json'
import { call, HttpError, httpFailure, readBody, unlessRefused, type WebServer } from './http'
import { boundaryOf, readParts } from './multipart'
import { listRows } from './pages'

/** Asks for each image as the server holds it. */
const AS_STORED = '*'
/** How servers say that they do not offer a resource, or not in that form. */
const NOT_OFFERED = [400, 404, 405, 406, 415, 501]
const MAX_INSTANCES = 100_000

/** Fills the inbox, and gives what went wrong. It names no syntax but the plain one, so nothing is compressed for us. */
export async function retrieveAll(server: WebServer, wanted: Wanted, inbox: Inbox, signal?: AbortSignal) {
  const { peer } = server
  const study = `/studies/${wanted.studyUid}`
  const take = (bytes: Buffer) =>
    inbox.take(
      () => parseDicomFile(bytes),
      () => bytes,
    )

  const get = (path: string, syntax: string, type = MULTIPART) =>
    call(
      server,
      { path, signal, headers: { accept: `${type}; transfer-syntax=${syntax}` } },
      async (response, status) => {
        if (status === 204) return { partial: false }
        if (status !== 200 && status !== 206) throw httpFailure(server, status)
        const given = response.headers['content-type'] ?? ''
        const boundary = boundaryOf(given)
        if (boundary) {
          const whole = await readParts(response, boundary, take)
          signal?.throwIfAborted()
          if (!whole) throw broken(peer)
        } else if (/^application\/(dicom|octet-stream)\s*(;|$)/i.test(given)) {
          take(
            await readBody(response, (size) => checkLimit('The answer', size, 'wholeFileBytes', 'bytes for one file')),
          )
        } else throw garbled(peer, 'DICOMweb')
        return { partial: status === 206 }
      },
    )

  async function uidsAt(path: string, key: 'seriesUid' | 'instanceUid') {
    const { matches, more } = await listRows(server, { path, key, signal, most: MAX_INSTANCES })
    const uids = matches.map((row) => textIn(row, FIELDS[key][0])).filter(isUid)
    return { uids, whole: !more && uids.length === matches.length }
  }

  /** AWS HealthImaging offers nothing larger than an instance. Undefined if nothing is listed. */
  async function oneByOne(): Promise<{ partial: boolean } | undefined> {
    const series = wanted.seriesUid
      ? { uids: [wanted.seriesUid], whole: true }
      : await uidsAt(`${study}/series`, 'seriesUid')
    const instances: [uid: string, path: string][] = []
    let { whole } = series
    for (const path of series.uids.map((uid) => `${study}/series/${uid}/instances`)) {
      const listed = await uidsAt(path, 'instanceUid')
      for (const uid of listed.uids) instances.push([uid, `${path}/${uid}`])
      whole &&= listed.whole
    }
    if (instances.length === 0) return undefined
    inbox.total = instances.length
    const types = [MULTIPART, 'application/dicom']
    for (const [uid, path] of instances) {
      for (const syntax of [AS_STORED, SYNTAX.explicit]) {
        for (const type of inbox.canOpen(uid) ? [] : [...types]) {
          if (await unlessRefused(get(path, syntax, type), [...NOT_OFFERED, 500])) {
            // The form that worked is tried first for the next.
            if (type !== types[0]) types.reverse()
            break
          }
        }
      }
    }
    return { partial: !whole || instances.some(([uid]) => !inbox.has(uid)) }
  }

  const path = wanted.seriesUid ? `${study}/series/${wanted.seriesUid}` : study
  let refusal: HttpError | undefined
  let outcome = await get(path, AS_STORED).catch((error: unknown) => {
    if (error instanceof HttpError && NOT_OFFERED.includes(error.status)) return void (refusal = error)
    throw error
  })
  const isDone = () => outcome && inbox.unreadable === 0
  if (!isDone()) {
    // A server decompresses for a client that asks for this syntax (PS3.18 8.7.3).
    const plain = await unlessRefused(get(path, SYNTAX.explicit), outcome ? [...NOT_OFFERED, 500] : NOT_OFFERED)
    outcome ??= plain
  }
  if (!isDone()) outcome = (await unlessRefused(oneByOne(), NOT_OFFERED)) ?? outcome
  if (!outcome) throw refusal
  return outcome.partial ? [`${opening(peer)} could send only some of the images.`] : []
}
