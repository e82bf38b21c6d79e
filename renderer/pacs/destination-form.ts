import type { Destination } from '../../electron/pacs'

export type DestinationForm = ReturnType<typeof formOf>

export function formOf(saved?: Destination) {
  // Browsers do not take apart an address whose scheme they do not know.
  const [, secure, aeTitle = '', host = '', port] = saved?.url.match(/^dicom(s?):\/\/(.*)@(.*?)(?::(\d+))?\/?$/i) ?? []
  const web = saved !== undefined && !host
  const client = saved?.auth?.kind === 'oauth' ? saved.auth : undefined
  const ownProxy = saved?.proxy === 'none' ? undefined : saved?.proxy
  return {
    name: saved?.name ?? '',
    web,
    address: web ? saved.url : '',
    host: host.replace(/^\[|\]$/g, ''),
    port: port ?? (secure ? '2762' : '104'),
    aeTitle: decodeURIComponent(aeTitle),
    callingAe: saved?.callingAe ?? '',
    tls: Boolean(secure),
    files: { caFile: '', certFile: '', keyFile: '', ...saved?.tls },
    move: saved?.listen !== undefined,
    listenHost: saved?.listen?.host ?? '',
    listenPort: String(saved?.listen?.port ?? 11112),
    login: saved?.auth?.kind ?? ('none' as const),
    user: saved?.auth?.kind === 'basic' ? saved.auth.user : '',
    tokenUrl: client?.tokenUrl ?? '',
    clientId: client?.clientId ?? '',
    scope: client?.scope ?? '',
    secret: '',
    route: ownProxy ? 'own' : (saved?.proxy ?? 'system'),
    proxy: ownProxy ?? '',
    proxyUser: saved?.proxyUser ?? '',
    proxySecret: '',
  }
}

export const isEncrypted = ({ web, address, tls }: DestinationForm): boolean =>
  web ? /^\s*https:/i.test(address) : tls

function required(text: string, what: string): string {
  if (!text.trim()) throw new Error(`Give ${what}.`)
  return text.trim()
}

function portOf(text: string): number {
  if (!/^\s*\d+\s*$/.test(text) || Number(text) < 1 || Number(text) > 65535)
    throw new Error('A port is a number from 1 to 65535.')
  return Number(text)
}

function dimsePart(form: DestinationForm): Destination {
  const host = required(form.host, 'the host name or IP address of the PACS')
  if (!/^([\p{L}\p{N}._-]+|[\da-f]*:[\da-f:.]*:[\da-f.]*)$/iu.test(host)) {
    throw new Error('The host is only a name or an IP address. The port has a field of its own.')
  }
  const aeTitle = encodeURIComponent(required(form.aeTitle, 'the AE title of the PACS'))
  const listen = () => ({
    host: required(form.listenHost, 'the IP address to listen on'),
    port: portOf(form.listenPort),
  })
  return {
    url: `${form.tls ? 'dicoms' : 'dicom'}://${aeTitle}@${host.includes(':') ? `[${host}]` : host}:${portOf(form.port)}`,
    callingAe: form.callingAe.trim() || undefined,
    listen: form.move ? listen() : undefined,
  }
}

function authOf({ login, user, tokenUrl, clientId, scope }: DestinationForm): Destination['auth'] {
  if (login === 'basic') return { kind: login, user: required(user, 'the user name') }
  if (login !== 'oauth') return login === 'bearer' ? { kind: login } : undefined
  return {
    kind: login,
    tokenUrl: required(tokenUrl, 'the token address'),
    clientId: required(clientId, 'the client ID'),
    scope: scope.trim() || undefined,
  }
}

function proxyPart({ route, proxy, proxyUser }: DestinationForm): Partial<Destination> {
  if (route !== 'own') return route === 'none' ? { proxy: route } : {}
  const address = required(proxy, 'the address of the proxy')
  return { proxy: address.includes('://') ? address : `http://${address}`, proxyUser: proxyUser.trim() || undefined }
}

function webPart(form: DestinationForm): Destination {
  if (!/^\s*https?:\/\//i.test(form.address)) throw new Error('Give an address that starts with https:// or http://.')
  return { url: form.address.trim(), auth: authOf(form), ...proxyPart(form) }
}

/** Throws, in the form's own terms, if a field is missing. Hidden fields are left out. */
export function destinationOf(form: DestinationForm): Destination {
  const files = Object.entries(form.files).filter(([, path]) => path?.trim())
  return {
    name: required(form.name, 'the destination a name'),
    ...(form.web ? webPart(form) : dimsePart(form)),
    tls: isEncrypted(form) && files.length > 0 ? Object.fromEntries(files) : undefined,
  }
}
