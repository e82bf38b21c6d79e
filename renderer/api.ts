import { hc } from 'hono/client'
import type { Api } from '../electron/api/routes'

/** Only `sinoptic serve` has one. */
export const token = new URLSearchParams(location.search).get('token')

/** A refusal is thrown, with the back end's own words. */
async function fetchOrThrow(input: RequestInfo | URL, init?: RequestInit): Promise<Response> {
  const response = await fetch(input, init).catch(() => {
    throw new Error('Sinoptic is not answering. If it was stopped, start it again and open the address that it prints.')
  })
  if (response.ok) return response
  const isJson = response.headers.get('Content-Type')?.includes('json')
  throw new Error(isJson ? ((await response.json()) as { error: string }).error : await response.text())
}

/** A web worker cannot see the page's address, so it is given the token. */
export const connect = (given: string | null) =>
  hc<Api>('/api', { fetch: fetchOrThrow, headers: given ? { Authorization: `Bearer ${given}` } : {} })

export const api = connect(token)

export const json = async <Value>(response: Promise<{ json(): Promise<Value> }>): Promise<Value> =>
  (await response).json()

export const floats = async (response: Promise<{ arrayBuffer(): Promise<ArrayBuffer> }>): Promise<Float32Array> =>
  new Float32Array(await (await response).arrayBuffer())
