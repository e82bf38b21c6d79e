import { BlockList, isIP } from 'node:net'
import { InputError } from '../../core/base/errors'
import { AE_RULE, AE_TITLE } from '../pacs/destination'
import type { Caller } from '../pacs/dimse/storage-scp'

/** `range` is an address, or a network such as 10.1.2.0/24. Undefined if it is neither. */
function within(range: string): ((host: string) => boolean) | undefined {
  const [, address = '', bits] = /^\[?([^/\]]+)\]?(?:\/(\d+))?$/.exec(range) ?? []
  const familyOf = (host: string) => (isIP(host) === 6 ? 'ipv6' : 'ipv4')
  const most = isIP(address) === 6 ? 128 : 32
  if (!isIP(address) || Number(bits) > most) return undefined
  const list = new BlockList()
  list.addSubnet(address, Number(bits ?? most), familyOf(address))
  return (host) => list.check(host, familyOf(host))
}

export const isLoopback = (host: string): boolean =>
  host.toLowerCase() === 'localhost' || ['127.0.0.0/8', '::1'].some((range) => within(range)!(host))

/** AE, or AE@ADDRESS. Gives the test of whether a caller is that one. */
export function parseCaller(text: string): (caller: Caller) => boolean {
  const [, ae = text, range] = /^(.*)@([^@]*)$/.exec(text) ?? []
  const isThere = range === undefined ? () => true : within(range.trim())
  const fault = !AE_TITLE.test(ae.trim())
    ? AE_RULE
    : !isThere && 'after the @ comes an IP address such as 10.1.2.3, or a network such as 10.1.2.0/24'
  if (fault) throw new InputError(`The caller "${text}" cannot be used: ${fault}.`)
  return (caller) => caller.ae === ae.trim() && isThere!(caller.host)
}

/** With no list, only this computer may call. */
export const mayCall = (caller: Caller, listed: readonly string[]): boolean =>
  listed.length > 0 ? listed.some((text) => parseCaller(text)(caller)) : isLoopback(caller.host)
