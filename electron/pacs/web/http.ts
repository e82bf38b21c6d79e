import type { IncomingMessage } from 'node:http'
import { InputError } from '../../../core/base/errors'
import { explainSocketError, garbled, silence } from '../explain'
import { PacsError } from '../pacs'
import { busy, noteRetryAfter, waitForTurn } from './retry-after'
import { AVOID_PROXY, proxyFailure, proxyRefusal, type RequestHead, type Route } from './route'

export interface Login {
  /** The value of the Authorization header. */
  header(signal?: AbortSignal): Promise<string>
  /** Present if another token can be had in place of one that was refused. */
  discard?(): void
}

export interface WebServer extends Route {
  readonly login?: Login
}

export interface Call extends RequestHead {
  readonly body?: Buffer
  /** Wait only as long as for a connection. */
  readonly quick?: boolean
}

type Read<T> = (response: IncomingMessage, status: number) => Promise<T>

export class HttpError extends PacsError {
  constructor(
    message: string,
    transient: boolean,
    readonly status: number,
  ) {
    super(message, transient)
  }
}

const MAX_TRIES = 8
const LARGEST_JSON = 64 * 2 ** 20

const MEANINGS: Readonly<Record<number, string | undefined>> = {
  400: 'it could not understand the request. Its log should say why',
  401: 'it needs a valid login. Check the user and password, the token, or the OAuth scope',
  403: 'this login may not do that. Ask its administrator for access',
  404: 'nothing is there. Check the address, which often ends in /dicom-web, and that it holds the study',
  405: 'it does not offer this service there. Check the address, which often ends in /dicom-web',
  406: 'it cannot answer in the form that was asked for. Ask its administrator, or use dicom://',
  409: 'the image conflicts with what it holds or accepts. Check the patient and study, and ask its administrator',
  413: 'the image is too large for it. Ask its administrator to raise the limit',
  415: 'it does not accept this kind of data. Send an uncompressed copy, or ask its administrator',
}

/** The body is never quoted, since a server may repeat the credentials in it. */
export function httpFailure({ peer, relay }: Route, status: number): HttpError {
  const transient = status === 408 || status === 429 || (status >= 500 && status !== 501)
  const redirect =
    status >= 300 &&
    status < 400 &&
    'it redirects to another address, which Sinoptic never follows. Give the final address'
  const meaning =
    redirect ||
    MEANINGS[status] ||
    (transient ? 'it is busy or out of order. Try again later' : 'ask its administrator why')
  const doubt = relay && (status === 403 || status >= 502) ? ` The answer may be from ${relay}. ${AVOID_PROXY}.` : ''
  return new HttpError(`${peer} answered HTTP ${status}: ${meaning}.${doubt}`, transient, status)
}

/** Undefined if the server answers with one of these statuses, so that it can be asked in another way. */
export const unlessRefused = <T>(asking: Promise<T>, statuses: readonly number[]): Promise<T | undefined> =>
  asking.catch((error: unknown) => {
    if (error instanceof HttpError && statuses.includes(error.status)) return undefined
    throw error
  })

/** One request. Redirects are not followed, so neither credentials nor images can reach another host. */
async function exchange<T>(route: Route, details: Call, read: Read<T>): Promise<T> {
  const { peer, relay, timeouts } = route
  const { body, quick, ...head } = details
  head.signal?.throwIfAborted()
  const request = route.start(head)
  const patience = quick ? timeouts.connect : timeouts.reply
  let timedOut: PacsError | undefined
  let answered = false
  request.setTimeout(patience, () => {
    timedOut = silence(
      relay ? `${peer}, through ${relay},` : peer,
      request.socket?.connecting ? timeouts.connect : patience,
    )
    request.destroy(timedOut)
  })
  try {
    const response = await new Promise<IncomingMessage>((resolve, reject) =>
      request.on('response', resolve).on('error', reject).end(body),
    )
    answered = true
    if (relay && response.statusCode === 407) throw proxyRefusal(relay, peer, 407)
    return await read(response, response.statusCode ?? 0)
  } catch (error) {
    head.signal?.throwIfAborted()
    // A server may close a kept connection just as it is used again.
    if (request.reusedSocket && !answered && !timedOut) return exchange(route, details, read)
    if (timedOut || error instanceof InputError) throw timedOut ?? error
    throw relay && !answered ? proxyFailure(relay, error) : explainSocketError(peer, error)
  } finally {
    request.destroy()
  }
}

/** A request with its login. It is repeated after a short Retry-After, and once with a new token. */
export async function call<T>(server: WebServer, details: Call, read: Read<T>): Promise<T> {
  const { login, timeouts } = server
  const deadline = performance.now() + timeouts.reply + 1000
  let mayRenew = !details.quick
  for (let tries = 0; tries < MAX_TRIES; tries++) {
    await waitForTurn(server, deadline, details.signal)
    const headers = { ...details.headers, ...(login && { authorization: await login.header(details.signal) }) }
    const done = await exchange(server, { ...details, headers }, async (response, status) => {
      if (noteRetryAfter(server, response)) return undefined
      if (status !== 401 || !mayRenew || !login?.discard) return { value: await read(response, status) }
      login.discard()
      mayRenew = false
    })
    if (done) return done.value
  }
  throw busy(server)
}

/** Any answer will do. It tells a silent server from a slow one in seconds. */
export const knock = (server: WebServer, signal?: AbortSignal): Promise<unknown> =>
  call(server, { path: '', signal, quick: true }, (response) => readJson(server, response))

export async function readBody(response: IncomingMessage, checkSize: (bytes: number) => void): Promise<Buffer> {
  const chunks: Buffer[] = []
  let size = 0
  for await (const chunk of response as AsyncIterable<Buffer>) {
    checkSize((size += chunk.length))
    chunks.push(chunk)
  }
  return Buffer.concat(chunks)
}

/** Undefined if the body is not JSON. */
export async function readJson({ peer }: Route, response: IncomingMessage): Promise<unknown> {
  const body = await readBody(response, (bytes) => {
    if (bytes > LARGEST_JSON) throw garbled(peer, 'DICOMweb')
  })
  try {
    return JSON.parse(new TextDecoder().decode(body))
  } catch {
    return undefined
  }
}
