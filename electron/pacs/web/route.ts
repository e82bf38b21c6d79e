import http, { type ClientRequest, type OutgoingHttpHeaders } from 'node:http'
import https from 'node:https'
import { isIP, type Socket } from 'node:net'
import { unescape } from 'node:querystring'
import { connect as connectTls, createSecureContext } from 'node:tls'
import { trustedAuthorities } from '../certificates'
import { endpointOf, hostAndPort, proxyLoginOf, tlsOptions, usesTls, type Destination } from '../destination'
import { explainSocketError, silence } from '../explain'
import { PacsError, type Abortable, type Timeouts } from '../pacs'
import { basic, type Secrets } from '../secrets'
import { proxyFor } from './proxy'

export interface Access {
  readonly destination: Destination
  readonly secrets: Secrets
  readonly timeouts: Timeouts
}

export interface RequestHead extends Abortable {
  readonly method?: string
  readonly path: string
  readonly headers?: OutgoingHttpHeaders
}

/** The way to one server, straight or through a proxy. It keeps its connection between requests. */
export interface Route {
  readonly url: string
  /** How messages name the server. */
  readonly peer: string
  /** And the proxy, if that reads each request and may answer in the server's place. */
  readonly relay?: string
  readonly timeouts: Timeouts
  start(head: RequestHead): ClientRequest
}

const KEPT = { keepAlive: true, timeout: 5000 }

export const AVOID_PROXY = 'If the PACS is inside your network, set the destination\'s proxy to "none"'

export function proxyRefusal(proxy: string, target: string, status: number): PacsError {
  const advice =
    status === 407
      ? "It needs a valid login. Check the proxy's user and password; only Basic logins are supported"
      : `Check the address, or ask your network's administrator to allow it. ${AVOID_PROXY}`
  return new PacsError(
    `${proxy} did not connect to ${target} (HTTP ${status}). ${advice}.`,
    status >= 500 || status === 429,
  )
}

export function proxyFailure(proxy: string, error: unknown): PacsError {
  const { message, transient } = explainSocketError(proxy, error)
  return new PacsError(`${message.replace('the PACS is', 'the proxy is')} ${AVOID_PROXY}.`, transient)
}

/** The destination's CA file and certificate are for the PACS. Other servers may also have a public authority. */
function securityFor(url: string, destination: Destination) {
  if (!usesTls({ url })) return {}
  const own = tlsOptions(destination)
  const isPacs = new URL(url).origin === new URL(destination.url).origin
  const { host } = endpointOf({ url })
  return {
    secureContext: createSecureContext(isPacs ? own : { ca: [...new Set([...own.ca, ...trustedAuthorities()])] }),
    servername: isIP(host) ? '' : host,
    rejectUnauthorized: true,
  }
}

/** Starts requests to the host of this address. */
function straightTo(url: string, { destination, timeouts }: Access) {
  const { Agent, request } = usesTls({ url }) ? https : http
  const { host, port } = endpointOf({ url })
  const agent = new Agent({ ...KEPT, ...securityFor(url, destination) })
  return (head: RequestHead) => request({ ...head, host, port, agent, timeout: timeouts.connect })
}

async function proxyHeaders({ username, password }: URL, { destination, secrets }: Access) {
  const login = proxyLoginOf(destination)
  const secret = login && (await secrets.find(login))
  if (login && !secret) {
    throw new PacsError(
      'No password is known for the proxy. Unlock the key store, enter it in the app, or set SINOPTIC_PROXY_SECRET on the command line.',
    )
  }
  const [user, word] = secret ? [destination.proxyUser, secret] : [unescape(username), unescape(password)]
  return user ? { 'proxy-authorization': basic(user, word) } : {}
}

type Opener = { open?: () => Promise<Socket> }

/** Its connections come from each request's `open`. */
class TunnelAgent extends https.Agent {
  override createConnection(
    { open }: https.RequestOptions & Opener,
    done?: (error: Error | null, socket: Socket) => void,
  ) {
    open!().then(
      (socket) => done!(null, socket),
      (error: Error) => done!(error, undefined as never),
    )
    return undefined
  }
}

/** `peer` names the server in messages. */
export async function routeTo(url: string, peer: string, access: Access): Promise<Route> {
  const { destination, timeouts } = access
  const target = new URL(url)
  const pathOf = ({ path }: RequestHead) => (path ? target.pathname.replace(/\/+$/, '') + path : target.pathname)
  const proxy = await proxyFor(url, destination)
  if (!proxy) {
    const start = straightTo(url, access)
    return { url, peer, timeouts, start: (head) => start({ ...head, path: pathOf(head) }) }
  }
  const via = `the proxy at ${hostAndPort({ url: proxy.origin })}`
  const [toProxy, login] = [straightTo(proxy.origin, access), await proxyHeaders(proxy, access)]
  if (!usesTls({ url })) {
    const start = (head: RequestHead) =>
      toProxy({
        ...head,
        path: target.origin + pathOf(head),
        headers: { ...head.headers, ...login, host: target.host },
      })
    return { url, peer, relay: via, timeouts, start }
  }

  // TLS runs from end to end inside the tunnel, so the proxy sees neither the login nor the images.
  const [{ host, port }, authority] = [endpointOf({ url }), hostAndPort({ url })]
  const [agent, security] = [new TunnelAgent(KEPT), securityFor(url, destination)]
  const tunnel = (signal?: AbortSignal) =>
    new Promise<Socket>((resolve, reject) => {
      const request = toProxy({ method: 'CONNECT', path: authority, headers: { ...login, host: authority }, signal })
      request.on('timeout', () => request.destroy(silence(`${peer}, through ${via},`, timeouts.connect)))
      request.on('error', (error) => reject(error instanceof PacsError ? error : proxyFailure(via, error)))
      request.on('connect', ({ statusCode = 0 }, socket: Socket) => {
        if (statusCode >= 200 && statusCode < 300)
          return resolve(connectTls({ ...security, host, socket: socket.setTimeout(0) }).setTimeout(timeouts.connect))
        socket.destroy()
        reject(proxyRefusal(via, peer, statusCode))
      })
      request.end()
    })
  function start(head: RequestHead) {
    const opener: Opener = { open: () => tunnel(head.signal) }
    return https.request({ ...head, ...opener, host, port, agent, path: pathOf(head) })
  }
  return { url, peer, timeouts, start }
}
