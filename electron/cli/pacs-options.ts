import { resolve } from 'node:path'
import { Option, type Command } from 'commander'
import { UsageError } from '../../core/base/errors'
import type { Destination } from '../pacs'
import { warn } from './warn'

export interface ConnectionOptions {
  readonly callingAe?: string
  readonly ca?: string
  readonly cert?: string
  readonly key?: string
  readonly user?: string
  readonly bearer?: boolean
  readonly tokenUrl?: string
  readonly clientId?: string
  readonly scope?: string
  readonly proxy?: string
  readonly proxyUser?: string
  readonly listen?: string
}

export const DESTINATION_HELP = 'dicom://AE@HOST:PORT, dicoms://AE@HOST:PORT, http(s)://HOST/dicom-web or a saved name'

export const loadPacs = () => import('../pacs')

export const addConnectionOptions = (command: Command): Command =>
  command
    .option('--calling-ae <title>', "this workstation's AE title (default: SINOPTIC)")
    .option('--ca <file>', "the authority that signed the PACS's certificate, as PEM (default: this computer's)")
    .option('--cert <file>', "this workstation's certificate, as PEM")
    .option('--key <file>', "that certificate's key, as PEM")
    .option('--user <name>', 'DICOMweb user; the password comes from SINOPTIC_PACS_SECRET or the key store')
    .addOption(new Option('--bearer', 'use a DICOMweb token, from the same places').conflicts('user'))
    .addOption(
      new Option('--token-url <address>', 'get DICOMweb tokens here, by OAuth client credentials').conflicts([
        'user',
        'bearer',
      ]),
    )
    .option('--client-id <id>', 'the OAuth client; its secret comes from the same places as a password')
    .option('--scope <scope>', 'the OAuth scope, if the token server needs one')
    .option('--proxy <address>', 'for DICOMweb: http(s)://HOST:PORT, or none (default: HTTPS_PROXY or HTTP_PROXY)')
    .option('--proxy-user <name>', "that proxy's user; the password comes from SINOPTIC_PROXY_SECRET or the key store")

function oauthOf({ auth }: Destination, options: ConnectionOptions): Destination['auth'] {
  const saved = auth?.kind === 'oauth' ? auth : undefined
  const { tokenUrl = saved?.tokenUrl, clientId = saved?.clientId, scope = saved?.scope } = options
  if (!tokenUrl || !clientId) throw new UsageError('For OAuth, give both --token-url and --client-id.')
  return { kind: 'oauth', tokenUrl, clientId, ...(scope && { scope }) }
}

function parseListen(text: string) {
  const [, host, port] = /^\[?(.+?)\]?:(\d+)$/.exec(text) ?? []
  if (!host) throw new UsageError('Write --listen as ADDRESS:PORT, with an address of this computer.')
  return { host, port: Number(port) }
}

/** The destination with the options laid over it, not yet checked. */
export function withOptions(base: Destination, options: ConnectionOptions): Destination {
  const { callingAe, ca, cert, key, user, bearer, listen, tokenUrl, clientId, scope, proxy, proxyUser } = options
  const files = {
    ...(ca && { caFile: resolve(ca) }),
    ...(cert && { certFile: resolve(cert) }),
    ...(key && { keyFile: resolve(key) }),
  }
  return {
    ...base,
    ...(callingAe !== undefined && { callingAe }),
    ...((ca || cert || key) && { tls: { ...base.tls, ...files } }),
    ...((tokenUrl ?? clientId ?? scope) !== undefined && { auth: oauthOf(base, options) }),
    ...(proxy !== undefined && proxy !== base.proxy && { proxy, proxyUser: undefined }),
    ...(proxyUser !== undefined && { proxyUser }),
    ...(user !== undefined && { auth: { kind: 'basic', user } }),
    ...(bearer && { auth: { kind: 'bearer' } }),
    ...(listen !== undefined && { listen: parseListen(listen) }),
  }
}

/** The environment's secret serves only the destination that the command names. */
export async function chooseDestination(base: string | Destination, options: ConnectionOptions): Promise<Destination> {
  const { parseDestination, proxyLoginOf, resolveDestination, SECRETS, warningsOf } = await loadPacs()
  const destination = parseDestination(withOptions(typeof base === 'string' ? resolveDestination(base) : base, options))
  const secret = process.env.SINOPTIC_PACS_SECRET
  if (secret) SECRETS.keepForSession(destination, secret)
  const [proxyLogin, proxySecret] = [proxyLoginOf(destination), process.env.SINOPTIC_PROXY_SECRET]
  if (proxyLogin && proxySecret) SECRETS.keepForSession(proxyLogin, proxySecret)
  warn(warningsOf(destination))
  return destination
}

/** On a terminal, one line that each later line overwrites. */
export function showImageCount({ done, total }: { done: number; total?: number }): void {
  if (process.stderr.isTTY) process.stderr.write(`${done}${total ? ` of ${total}` : ''} images\r`)
}
