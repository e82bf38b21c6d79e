import { BlockList, isIP } from 'node:net'
import { endpointOf, type Destination } from '../destination'
import { PacsError } from '../pacs'

/** Answers as a PAC file does, such as "PROXY host:3128; DIRECT". */
type SystemProxy = (url: string) => Promise<string>

let systemProxy: SystemProxy | undefined

/** For the desktop app, whose Chromium knows the system's settings. */
export const useSystemProxy = (resolve: SystemProxy): void => void (systemProxy = resolve)

const variable = (name: string) => (process.env[name] || process.env[name.toUpperCase()] || '').trim()

const familyOf = (address: string) => (isIP(address) === 6 ? 'ipv6' : 'ipv4')

function isInRange(host: string, range: string): boolean {
  const [, address = '', bits] = /^([^/]*)(?:\/(\d+))?$/.exec(range) ?? []
  const longest = isIP(address) === 6 ? 128 : 32
  if (!isIP(host) || !isIP(address) || Number(bits) > longest) return false
  const list = new BlockList()
  list.addSubnet(address, Number(bits ?? longest), familyOf(address))
  return list.check(host, familyOf(host))
}

function isLoopback(url: string): boolean {
  const { host } = endpointOf({ url })
  return /(^|\.)localhost$/.test(host) || isInRange(host, '127.0.0.0/8') || isInRange(host, '::1')
}

/** NO_PROXY lists hosts, domains and ranges of addresses, each perhaps with a port. */
function isExempt(url: string): boolean {
  const { host, port } = endpointOf({ url })
  return variable('no_proxy')
    .toLowerCase()
    .split(/[\s,;]+/)
    .some((entry) => {
      const [, name = entry, only] = /^\[(.*)\](?::(\d+))?$/.exec(entry) ?? /^([^:]*):(\d+)$/.exec(entry) ?? []
      if (!name || (only && Number(only) !== port)) return false
      if (name === '*') return true
      return isIP(host) ? isInRange(host, name) : `.${host}`.endsWith(`.${name.replace(/^\*?\./, '')}`)
    })
}

/** Never repeats the address, which may hold a password. */
function parsed(address: string, source: string): URL {
  const whole = address.includes('://') ? address : `http://${address}`
  try {
    if (/^https?:/i.test(whole)) return new URL(whole)
  } catch {
    // The parser's own message would hold the address.
  }
  throw new PacsError(
    `The proxy in ${source} cannot be used: it must be http://HOST:PORT or https://HOST:PORT. Correct it, or give the destination a proxy of its own, or "none".`,
  )
}

async function computersProxy(url: string): Promise<URL | undefined> {
  if (isExempt(url)) return undefined
  const name = [`${new URL(url).protocol.slice(0, -1)}_proxy`, 'all_proxy'].find(variable)
  if (name) return parsed(variable(name), name.toUpperCase())
  const [kind, address] = (await systemProxy?.(url))?.split(';')[0].trim().split(/\s+/) ?? []
  return address ? parsed(`${kind === 'PROXY' ? 'http' : kind}://${address}`, "this computer's settings") : undefined
}

/** The destination's own, or else this computer's. It may hold a login, so it is never shown. */
export async function proxyFor(url: string, { proxy }: Destination): Promise<URL | undefined> {
  if (proxy) return proxy === 'none' ? undefined : new URL(proxy)
  // To a proxy on another computer, "localhost" would mean that computer.
  if (isLoopback(url)) {
    const found = await computersProxy(url).catch(() => undefined)
    return found && isLoopback(found.origin) ? found : undefined
  }
  return computersProxy(url)
}
