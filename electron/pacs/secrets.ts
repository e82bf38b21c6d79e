import { createRequire } from 'node:module'
import { InputError } from '../../core/base/errors'
import { built } from '../files/paths'
import { describeDestination, type Destination } from './destination'
import { PacsError } from './pacs'

/** Each call rejects if there is no key store, or it is locked. */
export interface KeyStore {
  get(account: string): Promise<string | undefined>
  set(account: string, secret: string): Promise<void>
  delete(account: string): Promise<void>
}

async function entry(account: string) {
  // Not every Electron can `import` from the packed app's archive.
  const { AsyncEntry } = createRequire(built('main.cjs'))('@napi-rs/keyring') as typeof import('@napi-rs/keyring')
  // Left to itself the library falls back to the kernel's keyring, which forgets at the next restart.
  return new AsyncEntry('Sinoptic', account, { linux: { store: 'secret-service' } })
}

const SYSTEM_KEY_STORE: KeyStore = {
  get: async (account) => (await (await entry(account)).getPassword()) ?? undefined,
  set: async (account, secret) => (await entry(account)).setPassword(secret),
  delete: async (account) => void (await (await entry(account)).deleteCredential()),
}

/** A secret is tied to the address and user, so that changing the address never sends it to another host. */
export const accountOf = ({ name, url, auth }: Destination): string =>
  JSON.stringify([
    name ?? '',
    url,
    auth?.kind === 'basic' ? auth.user : auth?.kind === 'oauth' ? [auth.tokenUrl, auth.clientId] : '',
  ])

export const basic = (user: string, password: string): string =>
  `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`

export const isToken = (text: string): boolean => /^[!-~]+$/.test(text)

export class Secrets {
  private readonly session = new Map<string, string>()

  constructor(private readonly store: KeyStore = SYSTEM_KEY_STORE) {}

  /** In memory, until this process ends. */
  keepForSession(destination: Destination, secret: string): void {
    this.session.set(accountOf(destination), secret)
  }

  async save(destination: Destination, secret: string): Promise<void> {
    try {
      await this.store.set(accountOf(destination), secret)
    } catch {
      throw new InputError(
        'The password or token was not saved: this computer has no key store, or it is locked. Unlock or install one ' +
          '(such as GNOME Keyring), or give the secret each time: for the session in the app, in SINOPTIC_PACS_SECRET on the command line.',
      )
    }
    this.session.delete(accountOf(destination))
  }

  async forget(destination: Destination): Promise<void> {
    this.session.delete(accountOf(destination))
    if (destination.auth) await this.store.delete(accountOf(destination)).catch(() => undefined)
  }

  async find(destination: Destination): Promise<string | undefined> {
    const account = accountOf(destination)
    return this.session.get(account) ?? (await this.store.get(account).catch(() => undefined))
  }

  async need(destination: Destination): Promise<string> {
    const secret = await this.find(destination)
    if (secret) return secret
    const what = destination.auth?.kind === 'oauth' ? 'client secret' : 'password or token'
    throw new PacsError(
      `No ${what} is known for ${describeDestination(destination)}. Unlock the key store, enter it in the app, or set SINOPTIC_PACS_SECRET on the command line.`,
    )
  }

  /** The value of the Authorization header, if the secret itself goes in it. */
  async authorization(destination: Destination): Promise<string | undefined> {
    const { auth } = destination
    if (!auth || auth.kind === 'oauth') return undefined
    const secret = await this.need(destination)
    if (auth.kind === 'basic') return basic(auth.user, secret)
    if (!isToken(secret.trim()))
      throw new PacsError('The token holds spaces or other characters that no token has. Copy it again.')
    return `Bearer ${secret.trim()}`
  }
}

/** The one that a process shares. */
export const SECRETS = new Secrets()
