import { InputError } from '../../../core/base/errors'
import {
  listDestinations,
  parseDestination,
  proxyLoginOf,
  removeDestination,
  saveDestination,
  savedDestination,
  SECRETS,
  Secrets,
  testDestination,
  type Destination,
} from '../../pacs'
import { loginsOf } from '../../pacs/saved-destinations'
import { accountOf, SecretNotSaved } from '../../pacs/secrets'
import type { SavedDestination } from '../../shared/pacs-state'
import type { Access } from '../access'

/** A destination as the form holds it. */
export interface DestinationDraft {
  readonly destination: unknown
  /** Absent to keep the one that is known. */
  readonly secret?: string
  readonly proxySecret?: string
  /** The name of the saved destination that is being edited. */
  readonly replaces?: string
}

/** Accounts whose secret the key store could not take, each with the cause. */
const inMemory = new Map<string, string>()

const sameName = (a = '', b = '') => a.normalize().toLowerCase() === b.normalize().toLowerCase()

async function placeOfSecret(destination: Destination): Promise<Pick<SavedDestination, 'secret' | 'whyNotStored'>> {
  const logins = loginsOf(destination)
  if (logins.length === 0) return {}
  for (const login of logins) if (!(await SECRETS.find(login))) return { secret: 'missing' }
  const whyNotStored = logins.map((login) => inMemory.get(accountOf(login))).find(Boolean)
  return { secret: whyNotStored ? 'session' : 'key-store', whyNotStored }
}

/** A known secret survives a change of name, but never follows a change of address or user. */
async function resolve({ destination: value, secret, proxySecret, replaces }: DestinationDraft, access: Access) {
  const { tls, ...rest } = parseDestination(value)
  const inUse = listDestinations().flatMap((saved) => Object.values(saved.tls ?? {}))
  const allowed = (path: string) => (inUse.includes(path) ? path : access.check('read', path))
  const files = Object.entries(tls ?? {}).map(([key, path]) => [key, path && allowed(path)])
  const destination: Destination = { ...rest, ...(tls && { tls: Object.fromEntries(files) }) }
  const logins: [login: Destination, secret: string][] = []
  for (const [login, typed] of [
    [destination, secret],
    [proxyLoginOf(destination), proxySecret],
  ] as const) {
    const known = login?.auth && (typed || (await SECRETS.find({ ...login, name: replaces ?? login.name })))
    if (known) logins.push([login, known])
  }
  return { destination, logins }
}

export const describeDestinations = (): Promise<SavedDestination[]> =>
  Promise.all(listDestinations().map(async (one) => ({ ...one, name: one.name ?? '', ...(await placeOfSecret(one)) })))

export async function keepDestination(draft: DestinationDraft, access: Access): Promise<void> {
  const { destination, logins } = await resolve(draft, access)
  const isNewName = !sameName(destination.name, draft.replaces)
  if (isNewName && listDestinations().some(({ name }) => sameName(name, destination.name))) {
    throw new InputError(`There is already a destination called ${destination.name}. Choose another name.`)
  }
  await saveDestination(destination)
  if (isNewName && draft.replaces) await removeDestination(draft.replaces)
  for (const [login, secret] of logins) {
    try {
      await SECRETS.save(login, secret)
      inMemory.delete(accountOf(login))
    } catch (error) {
      if (!(error instanceof SecretNotSaved)) throw error
      SECRETS.keepForSession(login, secret)
      inMemory.set(accountOf(login), error.fault)
    }
  }
}

/** Tries the form's values, and keeps none of them. */
export async function testDraft(draft: DestinationDraft, access: Access) {
  const { destination, logins } = await resolve(draft, access)
  const secrets = new Secrets()
  for (const [login, secret] of logins) secrets.keepForSession(login, secret)
  return testDestination(destination, { secrets })
}

/** The settings to retry with: the saved ones, unless their address has changed and the user has not agreed to it. */
export function settingsForRetry(queued: Destination, followAddress: boolean): Destination {
  if (followAddress) return savedDestination(queued.name ?? '')
  return listDestinations().find(({ name, url }) => sameName(name, queued.name) && url === queued.url) ?? queued
}
