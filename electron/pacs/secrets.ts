import { InputError } from '../../core/base/errors'
import { describeDestination, type Destination } from './destination'
import { keyStoreFault, SYSTEM_KEY_STORE, type KeyStore } from './key-store'
import { PacsError } from './pacs'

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

/** `fault` is the cause alone, for the app, which keeps the secret for the session. */
export class SecretNotSaved extends InputError {
  constructor(readonly fault: string) {
    super(`The password or token was not saved. ${fault}\nYou can also give it each time, in SINOPTIC_PACS_SECRET.`)
  }
}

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
    } catch (error) {
      throw new SecretNotSaved(keyStoreFault(error))
    }
    this.session.delete(accountOf(destination))
  }

  async forget(destination: Destination): Promise<void> {
    this.session.delete(accountOf(destination))
    if (destination.auth) await this.store.delete(accountOf(destination)).catch(() => undefined)
  }

  find(destination: Destination): Promise<string | undefined> {
    return this.read(destination).catch(() => undefined)
  }

  async need(destination: Destination): Promise<string> {
    let fault = ''
    const secret = await this.read(destination).catch((error) => void (fault = ` ${keyStoreFault(error)}`))
    if (secret) return secret
    const what = destination.auth?.kind === 'oauth' ? 'client secret' : 'password or token'
    throw new PacsError(
      `No ${what} is known for ${describeDestination(destination)}. Enter it in the app, or set SINOPTIC_PACS_SECRET on the command line.${fault}`,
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

  private async read(destination: Destination): Promise<string | undefined> {
    const account = accountOf(destination)
    return this.session.get(account) ?? this.store.get(account)
  }
}

/** The one that a process shares. */
export const SECRETS = new Secrets()
