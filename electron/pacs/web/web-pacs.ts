import { randomUUID } from 'node:crypto'
import * as z from 'zod'
import { peerOf } from '../destination'
import { broken, garbled, opening, storeStatus } from '../explain'
import { fileBytes, parseDicomFile, type DicomFile } from '../files/dicom-file'
import { Inbox } from '../files/inbox'
import { sendFile } from '../files/send-file'
import type { Pacs, StoreStatus } from '../pacs'
import { entriesOf, FIELDS, finders, mapKeys, MAX_MATCHES, type Field, type Search } from '../query'
import { call, httpFailure, readJson, type WebServer } from './http'
import { boundaryOf, readParts } from './multipart'
import { withWildcardFallback } from './wildcard-fallback'

const JSON_TYPE = 'application/dicom+json'
const MULTIPART = 'multipart/related; type="application/dicom"'
const [FAILED, STORED, INSTANCE_UID, WARNING_REASON, FAILURE_REASON] = [
  '00081198',
  '00081199',
  '00081155',
  '00081196',
  '00081197',
]

/** A data set in the JSON model of PS3.18 annex F. */
const dataSet = z.record(z.string(), z.object({ Value: z.array(z.unknown()).nullish() }))
const personName = z.record(z.string(), z.string())

const valuesOf = (json: unknown, tag: string): unknown[] => dataSet.safeParse(json).data?.[tag]?.Value ?? []
const tagOf = (field: Field) => FIELDS[field][0].toString(16).toUpperCase().padStart(8, '0')

function spell(value: unknown): string {
  const name = personName.safeParse(value).data
  return name ? [name.Alphabetic, name.Ideographic, name.Phonetic].join('=').replace(/=+$/, '') : String(value ?? '')
}

export function webPacs(server: WebServer): Pacs {
  const peer = peerOf(server.destination)

  const query = (path: string, signal?: AbortSignal) =>
    call(server, { path, signal, headers: { accept: JSON_TYPE } }, async (response, status) => {
      if (status !== 200 && status !== 204) throw httpFailure(server, status)
      const rows = status === 204 ? [] : z.array(dataSet).safeParse(await readJson(server, response)).data
      if (!rows) throw garbled(peer, 'DICOMweb')
      return { rows, more: /additional results|exceeded/i.test(response.headers.warning ?? '') }
    })

  /** Any answer will do. It tells a silent server from a slow one in seconds. */
  const knock = (signal?: AbortSignal) =>
    call(server, { path: '', signal, quick: true }, (response) => readJson(server, response))

  const search: Search = async (level, keys, { signal }) => {
    const entries = entriesOf(keys)
    const study = entries.find(([field]) => field === 'studyUid')?.[1]
    const terms = entries
      .filter(([field]) => level === 'STUDY' || field !== 'studyUid')
      .map(([field, value]) =>
        value ? `${tagOf(field)}=${encodeURIComponent(value)}` : `includefield=${tagOf(field)}`,
      )
    const path = level === 'STUDY' ? '/studies' : `/studies/${study}/series`
    await knock(signal)
    const { rows, more } = await query(`${path}?${terms.join('&')}&limit=${MAX_MATCHES + 1}`, signal)
    const matches = rows
      .slice(0, MAX_MATCHES)
      .map((row) => mapKeys(keys, (field) => (row[tagOf(field)]?.Value ?? []).map(spell).join('\\')))
    return { matches, more: more || rows.length > MAX_MATCHES }
  }

  /** One instance to a request, so that each has its own answer and a break loses little. */
  function storeOne(file: DicomFile, signal?: AbortSignal): Promise<StoreStatus> {
    const boundary = randomUUID()
    const head = `--${boundary}\r\nContent-Type: application/dicom\r\n\r\n`
    const body = Buffer.concat([Buffer.from(head), fileBytes(file), Buffer.from(`\r\n--${boundary}--\r\n`)])
    const headers = { accept: JSON_TYPE, 'content-type': `${MULTIPART}; boundary=${boundary}` }
    return call(server, { method: 'POST', path: '/studies', headers, body, signal }, async (response, status) => {
      const [json] = [await readJson(server, response)].flat()
      const [failed] = valuesOf(json, FAILED)
      if (failed) return storeStatus(peer, Number(valuesOf(failed, FAILURE_REASON)[0]) || 0xc000)
      if ([400, 409, 413, 415].includes(status))
        return { state: 'refused', message: httpFailure(server, status).message }
      if (status !== 200 && status !== 202) throw httpFailure(server, status)
      const stored = valuesOf(json, STORED).find((item) => valuesOf(item, INSTANCE_UID)[0] === file.instanceUid)
      if (stored) return storeStatus(peer, Number(valuesOf(stored, WARNING_REASON)[0]) || 0)
      return {
        state: 'refused',
        message: `${opening(peer)} answered, but did not confirm that it stored the image. Check that the address is its DICOMweb root.`,
      }
    })
  }

  return {
    ...finders(withWildcardFallback(search)),
    async echo({ signal } = {}) {
      await knock(signal)
      await query('/studies?limit=1', signal)
    },
    async retrieve(wanted, folder, { signal, onProgress } = {}) {
      const inbox = new Inbox(wanted, folder, onProgress)
      const path = `/studies/${wanted.studyUid}${wanted.seriesUid ? `/series/${wanted.seriesUid}` : ''}`
      await knock(signal)
      return call(
        server,
        { path, signal, headers: { accept: `${MULTIPART}; transfer-syntax=*` } },
        async (response, status) => {
          if (status === 204) return inbox.finish(peer, [])
          if (status !== 200 && status !== 206) throw httpFailure(server, status)
          const boundary = boundaryOf(response.headers['content-type'])
          if (!boundary) throw garbled(peer, 'DICOMweb')
          const whole = await readParts(response, boundary, (bytes) =>
            inbox.take(
              () => parseDicomFile(bytes),
              () => bytes,
            ),
          )
          signal?.throwIfAborted()
          if (!whole) throw broken(peer)
          return inbox.finish(peer, status === 206 ? [`${opening(peer)} could send only some of the images.`] : [])
        },
      )
    },
    async store(instances, { signal, onStatus } = {}) {
      await knock(signal)
      const statuses: StoreStatus[] = []
      for (const instance of instances) {
        const status = await sendFile(instance, (file) => storeOne(file, signal))
        onStatus?.(statuses.length, status)
        statuses.push(status)
      }
      return statuses
    },
  }
}
