import * as z from 'zod'
import { garbled } from '../explain'
import type { Abortable, Found } from '../pacs'
import { FIELDS, MAX_MATCHES, type Field } from '../query'
import { dataSet, JSON_TYPE, textIn } from './dicom-json'
import { call, httpFailure, readJson, unlessRefused, type WebServer } from './http'

/** Azure refuses to be asked for more. */
const PAGE = 200

export interface Listing extends Abortable {
  readonly path: string
  readonly terms?: readonly string[]
  /** What tells one row from another. */
  readonly key: Field
  readonly most?: number
  /** Rows that this does not keep are not counted as matches. */
  readonly keeps?: (row: unknown) => boolean
}

export const askPage = (server: WebServer, path: string, signal?: AbortSignal) =>
  call(server, { path, signal, headers: { accept: JSON_TYPE } }, async (response, status) => {
    if (status !== 200 && status !== 204) throw httpFailure(server, status)
    const rows = status === 204 ? [] : z.array(dataSet).safeParse(await readJson(server, response)).data
    if (!rows) throw garbled(server.peer, 'DICOMweb')
    return { rows, warned: /additional results|exceeded/i.test(response.headers.warning ?? '') }
  })

/** A server may give fewer rows than asked for without saying so (PS3.18 8.3.4.4), so only an empty page ends a list. */
export async function listRows(server: WebServer, listing: Listing): Promise<Found<unknown>> {
  const { path, terms = [], key, most = MAX_MATCHES, keeps = () => true, signal } = listing
  const ask = (...paging: string[]) => askPage(server, `${path}?${[...terms, ...paging].join('&')}`, signal)
  const [seen, matches] = [new Set<string>(), [] as unknown[]]
  function take(rows: unknown[]): boolean {
    const before = seen.size
    for (const row of rows) {
      const id = textIn(row, FIELDS[key][0]) || JSON.stringify(row)
      if (!seen.has(id) && keeps(row)) matches.push(row)
      seen.add(id)
    }
    return seen.size > before
  }
  const found = (more: boolean) => ({ matches: matches.slice(0, most), more: more || matches.length > most })

  const first = await unlessRefused(ask(`limit=${PAGE}`), [400, 413])
  // A server with a lower limit is left to choose its own.
  const limit = first ? [`limit=${PAGE}`] : []
  let page = first ?? (await ask())
  take(page.rows)
  for (let offset = page.rows.length; page.rows.length > 0; offset += page.rows.length) {
    if (matches.length > most || seen.size >= 4 * most) return found(true)
    const next = await unlessRefused(ask(...limit, `offset=${offset}`), [400, 404, 416, 501])
    if (next?.rows.length === 0) return found(page.warned)
    if (!next || !take(next.rows)) {
      // This server does not page, so all that is left is to ask for everything at once.
      if (page.rows.length !== PAGE) return found(page.warned)
      const all = await unlessRefused(ask(`limit=${most + 1}`), [400, 413])
      return found(!all || !take(all.rows) || all.warned || all.rows.length > most)
    }
    page = next
  }
  return found(page.warned)
}
