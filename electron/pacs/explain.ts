import { messageOf } from '../../core/base/errors'
import { PacsError, type StoreStatus } from './pacs'

/** Text from a peer or a file, made safe for one line of a terminal. */
export const printable = (text: string): string => text.replace(/\p{Cc}+/gu, ' ').trim()

export const opening = (peer: string): string => peer.replace(/^the /, 'The ')

export const silence = (peer: string, milliseconds: number) =>
  new PacsError(
    `${peer} did not answer within ${milliseconds / 1000} s. Check the address, the port and any firewall, and that the PACS is running.`,
    true,
  )

export const broken = (peer: string) =>
  new PacsError(
    `${peer} broke off the connection. It may be restarting. If this goes on, check the port, whether it needs TLS or a client certificate, and that it knows this workstation.`,
    true,
  )

export const garbled = (peer: string, protocol: string) =>
  new PacsError(`${peer} answered, but not in ${protocol}. Check the address and port, and whether it needs TLS.`)

export function explainSocketError(peer: string, error: unknown): PacsError {
  const { code = '', reason } = error as { code?: string; reason?: string }
  const tls = (cause: string) => new PacsError(`No secure connection to ${peer}: ${cause}.`)
  if (code === 'ECONNREFUSED') {
    return new PacsError(`${peer} refused the connection. Check the port, and that the PACS is running.`, true)
  }
  if (code === 'ENOTFOUND' || code === 'EAI_AGAIN') {
    return new PacsError(`The host name of ${peer} was not found. Check its spelling and the network.`, true)
  }
  if (code === 'ECONNRESET' || code === 'EPIPE') return broken(peer)
  if (code.startsWith('HPE_')) return garbled(peer, 'HTTP')
  if (code === 'ERR_TLS_CERT_ALTNAME_INVALID') {
    return tls('its certificate is for another host. Use the host name that is in the certificate')
  }
  if (/CERT_HAS_EXPIRED|CERT_NOT_YET_VALID/.test(code)) {
    return tls("its certificate is out of date. Check this computer's clock, or ask for the certificate to be renewed")
  }
  if (/SSL|EPROTO/.test(code)) {
    return tls(
      `the TLS handshake failed (${reason ?? code}). Check that this port speaks TLS, and whether it needs a client certificate`,
    )
  }
  if (/CERT|UNABLE_TO_VERIFY|INVALID_CA/.test(code)) {
    return tls(
      `its certificate is not trusted (${code}). Give the CA file of the authority that signed it, or have that authority added to this computer's certificates`,
    )
  }
  return new PacsError(`${peer} cannot be reached (${code || messageOf(error)}). Check the address and network.`, true)
}

/** Statuses of PS3.7 annex C and PS3.4, which DICOMweb shares: first, last, meaning. */
const STATUSES: readonly (readonly [number, number, string])[] = [
  [0x0110, 0x0110, 'it failed while processing the request'],
  [0x0122, 0x0122, 'it does not support this kind of object (SOP class). Ask its administrator to allow it'],
  [0x0124, 0x0124, 'this workstation is not authorised. Ask its administrator for access'],
  [0xa700, 0xa7ff, 'it is out of storage or other resources, or could not pass the images on. Try again later'],
  [
    0xa801,
    0xa801,
    "it does not know where to send the images. Ask its administrator to register this workstation's AE title, address and port",
  ],
  [0xa900, 0xa9ff, 'the data do not match their SOP class. Its log should name the attribute'],
  [0xb000, 0xb000, 'it changed some attributes. Check the patient and study on the PACS'],
  [0xb006, 0xb006, 'it discarded some attributes'],
  [0xb007, 0xb007, 'the data do not wholly match their SOP class'],
  [0xc122, 0xc122, 'it does not support the transfer syntax. Send an uncompressed copy'],
  [0xc000, 0xcfff, 'it could not process the request. Ask its administrator to look in its log'],
]

export function explainStatus(status: number, comment = '', meanings = STATUSES): string {
  const meaning = meanings.find(([first, last]) => status >= first && status <= last)?.[2]
  const said = comment && `, "${printable(comment)}"`
  const code = status.toString(16).toUpperCase().padStart(4, '0')
  return `${meaning ?? 'its administrator can look up the cause'} (status ${code}${said}).`
}

export const DUPLICATE = 0x0111

export function failedStore(peer: string, status: number, comment?: string): StoreStatus {
  const passing = status >> 8 === 0xa7 || status === 0x0110 || status === 0x0213
  // The meanings of warnings speak of an image that was stored.
  const why = explainStatus(status, comment, status >> 12 === 0xb ? [] : STATUSES)
  return { state: passing ? 'waiting' : 'refused', message: `${opening(peer)} did not store the image: ${why}` }
}

export function storeStatus(peer: string, status: number, comment?: string): StoreStatus {
  peer = opening(peer)
  if (status === 0) return { state: 'sent' }
  if (status === DUPLICATE) return { state: 'sent', message: `${peer} says that it already holds the image.` }
  if (status >> 12 !== 0xb && ![0x0001, 0x0107, 0x0116].includes(status)) return failedStore(peer, status, comment)
  return { state: 'sent', message: `${peer} stored the image with a warning: ${explainStatus(status, comment)}` }
}
