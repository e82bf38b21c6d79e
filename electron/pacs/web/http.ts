import { request as plainRequest, type IncomingMessage, type RequestOptions } from 'node:http'
import { request as secureRequest } from 'node:https'
import { InputError } from '../../../core/base/errors'
import { peerOf, tlsOptions, usesTls, type Destination } from '../destination'
import { explainSocketError, garbled, silence } from '../explain'
import { PacsError, type Abortable, type Timeouts } from '../pacs'

export interface WebServer {
  readonly destination: Destination
  readonly timeouts: Timeouts
  readonly authorization?: string
}

export interface Call extends Abortable {
  readonly method?: string
  readonly path: string
  readonly headers?: Record<string, string>
  readonly body?: Buffer
  /** Wait only as long as for a connection. */
  readonly quick?: boolean
}

const LARGEST_JSON = 64 * 2 ** 20

const MEANINGS: Readonly<Record<number, string | undefined>> = {
  400: 'it could not understand the request. Its log should say why',
  401: 'it needs a valid login. Check the user and password, or the token',
  403: 'this login may not do that. Ask its administrator for access',
  404: 'nothing is there. Check the address, which often ends in /dicom-web, and that it holds the study',
  405: 'it does not offer this service there. Check the address, which often ends in /dicom-web',
  406: 'it cannot answer in the form that was asked for. Ask its administrator, or use dicom://',
  409: 'the image conflicts with what it holds or accepts. Check the patient and study, and ask its administrator',
  413: 'the image is too large for it. Ask its administrator to raise the limit',
  415: 'it does not accept this kind of data. Send an uncompressed copy, or ask its administrator',
}

/** The body is never quoted, since a server may repeat the credentials in it. */
export function httpFailure({ destination }: WebServer, status: number): PacsError {
  const transient = status === 408 || status === 429 || (status >= 500 && status !== 501)
  const redirect =
    status >= 300 &&
    status < 400 &&
    'it redirects to another address, which Sinoptic never follows. Give the final address'
  const meaning =
    redirect ||
    MEANINGS[status] ||
    (transient ? 'it is busy or out of order. Try again later' : 'ask its administrator why')
  return new PacsError(`${peerOf(destination)} answered HTTP ${status}: ${meaning}.`, transient)
}

/** One request. Redirects are not followed, so neither credentials nor images can reach another host. */
export async function call<T>(
  server: WebServer,
  details: Call,
  read: (response: IncomingMessage, status: number) => Promise<T>,
): Promise<T> {
  const { destination, timeouts, authorization } = server
  const { method, path, body, signal, quick } = details
  signal?.throwIfAborted()
  const [peer, secure] = [peerOf(destination), usesTls(destination)]
  const headers = { ...details.headers, ...(authorization && { authorization }) }
  const options: RequestOptions = {
    method,
    headers,
    signal,
    timeout: timeouts.connect,
    ...(secure && tlsOptions(destination)),
  }
  const request = (secure ? secureRequest : plainRequest)(destination.url.replace(/\/+$/, '') + path, options)
  const patience = quick ? timeouts.connect : timeouts.reply
  let timedOut: PacsError | undefined
  let answered = false
  request.setTimeout(patience, () => {
    timedOut = silence(peer, request.socket?.connecting ? timeouts.connect : patience)
    request.destroy(timedOut)
  })
  try {
    const response = await new Promise<IncomingMessage>((resolve, reject) =>
      request.on('response', resolve).on('error', reject).end(body),
    )
    answered = true
    return await read(response, response.statusCode ?? 0)
  } catch (error) {
    signal?.throwIfAborted()
    // A server may close a kept connection just as it is used again.
    if (request.reusedSocket && !answered && !timedOut) return call(server, details, read)
    throw timedOut ?? (error instanceof InputError ? error : explainSocketError(peer, error))
  } finally {
    request.destroy()
  }
}

/** Undefined if the body is not JSON. */
export async function readJson({ destination }: WebServer, response: IncomingMessage): Promise<unknown> {
  const chunks: Buffer[] = []
  let size = 0
  for await (const chunk of response as AsyncIterable<Buffer>) {
    if ((size += chunk.length) > LARGEST_JSON) throw garbled(peerOf(destination), 'DICOMweb')
    chunks.push(chunk)
  }
  try {
    return JSON.parse(new TextDecoder().decode(Buffer.concat(chunks)))
  } catch {
    return undefined
  }
}
