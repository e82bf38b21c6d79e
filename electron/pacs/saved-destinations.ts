import * as z from 'zod'
import { InputError, UsageError } from '../../core/base/errors'
import { readStored, updateStored, type StoredFile } from '../settings/stored-json'
import { destinationSchema, parseDestination, proxyLoginOf, type Destination } from './destination'
import { accountOf, SECRETS } from './secrets'

const FILE: StoredFile<{ destinations: Destination[] }> = {
  name: 'pacs.json',
  format: 'sinoptic-pacs/1',
  schema: z.object({ destinations: z.array(destinationSchema) }),
  empty: { destinations: [] },
}

const folded = (name = '') => name.trim().normalize().toLowerCase()
const isNamed = (name: string) => (destination: Destination) => folded(destination.name) === folded(name)
const without = (name: string, all: Destination[]) => all.filter((destination) => !isNamed(name)(destination))

/** What has a secret of its own: the PACS, and its proxy. */
export const loginsOf = (destination?: Destination): Destination[] =>
  [destination, destination && proxyLoginOf(destination)].flatMap((login) => (login?.auth ? [login] : []))

export const listDestinations = (): Destination[] => readStored(FILE).destinations

export function savedDestination(name: string): Destination {
  const all = listDestinations()
  const found = all.find(isNamed(name))
  if (found) return found
  const known = all.length > 0 ? `Saved: ${all.map(({ name }) => name).join(', ')}.` : 'None is saved yet.'
  // What has an @ may be a mistyped address with a password in it.
  const called = name.includes('@') ? 'that' : JSON.stringify(name)
  throw new InputError(
    `No destination is called ${called}. ${known} An address starts with dicom://, dicoms://, http:// or https://.`,
  )
}

export const resolveDestination = (nameOrAddress: string): Destination =>
  nameOrAddress.includes('://') ? parseDestination({ url: nameOrAddress }) : savedDestination(nameOrAddress)

/** Replaces one of the same name. If the key store cannot take the secret, this throws and nothing is saved. */
export async function saveDestination(value: unknown, secret?: string, secrets = SECRETS): Promise<Destination> {
  const destination = parseDestination(value)
  const { name } = destination
  if (!name) throw new UsageError('Give the destination a name.')
  if (secret && !destination.auth)
    throw new UsageError('Say whether the secret is a password, with its user, or a token, or is for an OAuth client.')
  const old = listDestinations().find(isNamed(name))
  if (secret) await secrets.save(destination, secret)
  updateStored(FILE, ({ destinations }) => ({ destinations: [...without(name, destinations), destination] }))
  const inUse = loginsOf(destination).map(accountOf)
  for (const login of loginsOf(old)) if (!inUse.includes(accountOf(login))) await secrets.forget(login)
  return destination
}

export async function removeDestination(name: string, secrets = SECRETS): Promise<void> {
  const old = savedDestination(name)
  updateStored(FILE, ({ destinations }) => ({ destinations: without(name, destinations) }))
  for (const login of loginsOf(old)) await secrets.forget(login)
}
