import { readFileSync } from 'node:fs'
import { createServer, request as httpRequest } from 'node:http'
import { createServer as createSecureServer } from 'node:https'
import { connect } from 'node:net'
import { pipeline } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import { vi } from 'vitest'
import { serve } from './pacs-servers'

export function clearProxyVariables() {
  for (const name of ['http_proxy', 'https_proxy', 'all_proxy', 'no_proxy'])
    for (const spelling of [name, name.toUpperCase()]) vi.stubEnv(spelling, undefined)
}

/** `answer` gives a status, a body and headers, or nothing for 404. This gives the server's origin. */
export async function httpMock(answer, certificate?) {
  async function handle(request, response) {
    const { pathname: path, searchParams } = new URL(request.url, 'http://mock.invalid')
    const { method, headers } = request
    const asked = { method, path, headers, query: Object.fromEntries(searchParams), body: await buffer(request) }
    const [status, body, more] = answer(asked) ?? [404]
    response.writeHead(status, more).end(Buffer.isBuffer(body) ? body : JSON.stringify(body))
  }
  const tls = certificate && { cert: readFileSync(certificate.certFile), key: readFileSync(certificate.keyFile) }
  return `${tls ? 'https' : 'http'}://127.0.0.1:${await serve(tls ? createSecureServer(tls, handle) : createServer(handle))}`
}

/** It forwards only to the given mocks, on loopback whatever the host's name, and notes what it is asked. */
export async function proxyMock(origins: string[], login?: string) {
  const seen = []
  const ports = origins.map((origin) => new URL(origin).port)
  function refusal({ method, url, headers }, port) {
    seen.push({ method, url, authorization: headers.authorization })
    if (login && headers['proxy-authorization'] !== `Basic ${btoa(login)}`) return 407
    return ports.includes(port) ? undefined : 403
  }
  const server = createServer((request, response) => {
    const { port, pathname, search } = new URL(request.url)
    const status = refusal(request, port)
    if (status) return response.writeHead(status).end()
    const { method, headers } = request
    const onward = httpRequest({ host: '127.0.0.1', port, path: pathname + search, method, headers }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
    )
    request.pipe(onward.on('error', () => response.destroy()))
  }).on('connect', (request, socket) => {
    const port = request.url.split(':').at(-1)
    const status = refusal(request, port)
    socket.write(`HTTP/1.1 ${status ?? 200} Mock\r\n\r\n`)
    if (status) socket.end()
    else pipeline(socket, connect(Number(port), '127.0.0.1'), socket, () => {})
  })
  return { url: `http://127.0.0.1:${await serve(server)}`, seen }
}

export const element = (...Value) => ({ Value })

/** The answer of STOW-RS to a request with one instance. */
export function stored({ body }) {
  const at = body.indexOf('\x08\0\x18\0UI') + 8
  const [uid] = /[\d.]+/.exec(body.toString('latin1', at, at + body.readUInt16LE(at - 2)))
  return [200, { '00081199': element({ '00081155': element(uid) }) }]
}
