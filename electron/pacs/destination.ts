import { readFileSync } from 'node:fs'
import { createSecureContext } from 'node:tls'
import * as z from 'zod'
import { messageOf, UsageError } from '../../core/base/errors'
import { parseOrExplain } from '../../core/base/schema-errors'
import { trustedAuthorities } from './certificates'
import { PacsError } from './pacs'

const FORMS = 'dicom://AE@HOST:PORT, dicoms://AE@HOST:PORT or http(s)://HOST/dicom-web'
export const AE_TITLE = /^(?! *$)[ -[\]-~]{1,16}$/
export const AE_RULE = 'an AE title has 1 to 16 ASCII characters, and no backslash'

export const isWeb = ({ url }: { readonly url: string }): boolean => /^https?:/i.test(url)

export const usesTls = ({ url }: { readonly url: string }): boolean => /^(https|dicoms):/i.test(url)

export function endpointOf({ url }: { readonly url: string }) {
  const { hostname, port, protocol, username } = new URL(url)
  return {
    host: hostname.replace(/^\[|\]$/g, ''),
    port: Number(port || { 'http:': 80, 'https:': 443, 'dicom:': 104, 'dicoms:': 2762 }[protocol]),
    aeTitle: decodeURIComponent(username),
  }
}

/** Never repeats the address, which may hold a password. */
function addressFault(url: string): string | undefined {
  try {
    const { protocol, hostname, username, password, search, hash, port } = new URL(url)
    if (!/^(dicom|http)s?:$/.test(protocol) || !hostname || port === '0') return `the address must be ${FORMS}`
    if (password || search || hash || (isWeb({ url }) && username)) {
      return 'the address must hold no login, "?" or "#"; give the user and the secret separately'
    }
    if (!isWeb({ url }) && !AE_TITLE.test(endpointOf({ url }).aeTitle)) return `write dicom://AE@HOST:PORT; ${AE_RULE}`
  } catch {
    return `the address must be ${FORMS}`
  }
}

/** Of a proxy or a token server. */
function isPlainWebAddress(url: string): boolean {
  return isWeb({ url }) && !addressFault(url)
}

const user = z.string().regex(/^[^:]+$/, 'a user name is not empty, and has no colon')

/** OAuth 2.0's client credentials, without the secret. */
const oauthClient = z.strictObject({
  kind: z.literal('oauth'),
  tokenUrl: z.string().trim(),
  clientId: z.string().trim().min(1, 'OAuth needs a client ID'),
  scope: z.string().trim().optional(),
})

export type OAuthClient = z.infer<typeof oauthClient>

const path = z.string().min(1).optional()

/** It holds no secret, so it may be stored and shown. */
export const destinationSchema = z
  .strictObject({
    /** Absent if the destination is not saved. */
    name: z
      .string()
      .trim()
      .regex(/^(?!.*:\/\/)\P{Cc}{1,64}$/u, 'a name has 1 to 64 characters, and no "://"')
      .optional(),
    url: z.string().trim(),
    /** This workstation's own; SINOPTIC if absent. */
    callingAe: z.string().regex(AE_TITLE, AE_RULE).optional(),
    /** Turns on C-MOVE in place of C-GET: where this workstation listens during a retrieve. */
    listen: z.strictObject({ host: z.string().min(1), port: z.int().min(1).max(65535) }).optional(),
    tls: z.strictObject({ caFile: path, certFile: path, keyFile: path }).optional(),
    auth: z
      .discriminatedUnion('kind', [
        z.strictObject({ kind: z.literal('basic'), user }),
        z.strictObject({ kind: z.literal('bearer') }),
        oauthClient,
      ])
      .optional(),
    /** An address, or `none`. If absent, this computer's settings decide. */
    proxy: z.string().trim().optional(),
    proxyUser: user.optional(),
  })
  .superRefine((destination, context) => {
    const { url, tls, auth, listen, proxy, proxyUser } = destination
    const faults = [
      addressFault(url),
      tls && !usesTls(destination) && 'certificate files need a dicoms:// or https:// address',
      !tls?.certFile !== !tls?.keyFile && 'a client certificate and its key file go together',
      auth && !isWeb(destination) && 'a user or token is only for DICOMweb',
      auth?.kind === 'oauth' &&
        !isPlainWebAddress(auth.tokenUrl) &&
        'the token address must start with https:// or http://, and hold no login, "?" or "#"',
      proxy !== undefined && !isWeb(destination) && 'a proxy is only for DICOMweb',
      proxy !== undefined &&
        proxy !== 'none' &&
        !(isPlainWebAddress(proxy) && new URL(proxy).pathname === '/') &&
        'the proxy must be http(s)://HOST:PORT or "none"; give its user and password separately',
      proxyUser && (!proxy || proxy === 'none') && "a proxy's user needs the proxy's address",
      listen && isWeb(destination) && 'DICOMweb needs no listening address',
      listen &&
        usesTls(destination) &&
        !(tls?.certFile && tls.caFile) &&
        'C-MOVE over TLS needs a CA file and a certificate',
    ]
    for (const message of faults) if (message) context.addIssue({ code: 'custom', message })
  })

export type Destination = z.infer<typeof destinationSchema>

export const parseDestination = (value: unknown): Destination =>
  parseOrExplain(destinationSchema, value, ({ text }) => new UsageError(`This destination cannot be used: ${text}.`))

export const describeDestination = ({ name, url }: Destination): string => (name ? `${name} (${url})` : url)

export function hostAndPort(address: { readonly url: string }): string {
  const { host, port } = endpointOf(address)
  return `${host.includes(':') ? `[${host}]` : host}:${port}`
}

/** How messages name the other side. */
export const peerOf = (destination: Destination): string => `the PACS at ${hostAndPort(destination)}`

/** A proxy's password is kept as if the proxy were a destination of the same name. */
export const proxyLoginOf = ({ name, proxy, proxyUser }: Destination): Destination | undefined =>
  proxy && proxyUser ? { name, url: proxy, auth: { kind: 'basic', user: proxyUser } } : undefined

export function warningsOf(destination: Destination): string[] {
  const { auth } = destination
  const warnings: string[] = []
  if (auth && !usesTls(destination))
    warnings.push(
      `The password or token goes to ${peerOf(destination)} unencrypted. Use https:// if the PACS offers it.`,
    )
  if (auth?.kind === 'oauth' && !usesTls({ url: auth.tokenUrl }))
    warnings.push(
      `The client secret goes to ${hostAndPort({ url: auth.tokenUrl })} unencrypted. Use https:// for tokens.`,
    )
  return warnings
}

/** Verification is asked for by name, so that no environment variable can turn it off. */
export function tlsOptions({ tls = {} }: Pick<Destination, 'tls'>) {
  const files = [tls.caFile, tls.certFile, tls.keyFile]
  try {
    const [ca, cert, key] = files.map((file) => (file ? readFileSync(file) : undefined))
    if (ca && !ca.includes('-----BEGIN')) throw new Error('the CA file is not PEM')
    createSecureContext({ ca, cert, key })
    return { ca: ca ? [String(ca)] : trustedAuthorities(), cert, key, rejectUnauthorized: true }
  } catch (error) {
    const names = files.filter(Boolean).join(', ')
    throw new PacsError(`Cannot use ${names}: ${messageOf(error)}. Give PEM files, and a key with no passphrase.`)
  }
}
