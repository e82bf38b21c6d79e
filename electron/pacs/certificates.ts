import { execFileSync } from 'node:child_process'
import { readdirSync, readFileSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import tls from 'node:tls'

const PEM = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g

/** Of Debian, Red Hat, SUSE and Alpine. */
const BUNDLES = [
  '/etc/ssl/certs/ca-certificates.crt',
  '/etc/pki/tls/certs/ca-bundle.crt',
  '/etc/ssl/ca-bundle.pem',
  '/etc/ssl/cert.pem',
]

const WINDOWS_ROOTS = `Get-ChildItem Cert:\\CurrentUser\\Root | ForEach-Object {
  '-----BEGIN CERTIFICATE-----'; [Convert]::ToBase64String($_.RawData, 1); '-----END CERTIFICATE-----' }`

/** A store that cannot be read adds no trust, and takes none away. */
function orNone(read: () => string[]): string[] {
  try {
    return read()
  } catch {
    return []
  }
}

const inFile = (path: string) => orNone(() => readFileSync(path, 'latin1').match(PEM) ?? [])

const inFolder = (folder: string) => orNone(() => readdirSync(folder).flatMap((name) => inFile(join(folder, name))))

const output = (program: string, args: string[], input?: string) =>
  execFileSync(program, args, { input, encoding: 'latin1', stdio: 'pipe', timeout: 10_000, windowsHide: true })

/** The keychain also holds certificates that nobody trusts, so each is put to the system's own check. */
function inKeychain(): string[] {
  const security = (args: string, input?: string) => output('/usr/bin/security', args.split(' '), input)
  const all = security('find-certificate -a -p /Library/Keychains/System.keychain').match(PEM) ?? []
  return all.flatMap((pem) => orNone(() => (security('verify-cert -L -l -p ssl -c /dev/stdin', pem), [pem])))
}

function inSystemStore(): string[] {
  if (process.platform !== 'win32' && process.platform !== 'darwin') return BUNDLES.flatMap(inFile)
  // Node has had this since 22.15.
  const { getCACertificates } = tls as { getCACertificates?: (type: 'system') => string[] }
  if (getCACertificates) return getCACertificates('system')
  if (process.platform === 'darwin') return inKeychain()
  const shell = join(process.env.SystemRoot ?? 'C:\\Windows', 'System32/WindowsPowerShell/v1.0/powershell.exe')
  return output(shell, ['-NoProfile', '-NonInteractive', '-Command', WINDOWS_ROOTS]).match(PEM) ?? []
}

let system: string[] | undefined

/** The authorities that this computer trusts, as PEM: the system's, those that the environment names, and Node's. */
export function trustedAuthorities(): string[] {
  const { SSL_CERT_FILE = '', SSL_CERT_DIR = '', NODE_EXTRA_CA_CERTS = '' } = process.env
  const all = [
    ...(system ??= orNone(inSystemStore)),
    ...[SSL_CERT_FILE, NODE_EXTRA_CA_CERTS].flatMap(inFile),
    ...SSL_CERT_DIR.split(delimiter).flatMap(inFolder),
    ...tls.rootCertificates,
  ]
  return [...new Map(all.map((pem) => [pem.replace(/\s/g, ''), pem])).values()]
}
