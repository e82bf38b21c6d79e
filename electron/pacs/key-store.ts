import { randomUUID } from 'node:crypto'
import { createRequire } from 'node:module'
import { InputError, messageOf } from '../../core/base/errors'
import { range } from '../../core/base/numbers'
import { whyNotLoaded } from '../files/native-library'
import { built } from '../files/paths'

/** Each call rejects if there is no key store, or it is locked. */
export interface KeyStore {
  get(account: string): Promise<string | undefined>
  set(account: string, secret: string): Promise<void>
  delete(account: string): Promise<void>
}

function library() {
  try {
    // Not every Electron can `import` from the packed app's archive.
    return createRequire(built('main.cjs'))('@napi-rs/keyring') as typeof import('@napi-rs/keyring')
  } catch (error) {
    throw new InputError(whyNotLoaded("The key store's library", error))
  }
}

// Left to itself the library falls back to the kernel's keyring, which forgets at the next restart.
const entry = (account: string) =>
  new (library().AsyncEntry)('Sinoptic', account, { linux: { store: 'secret-service' } })

const NATIVE: KeyStore = {
  get: async (account) => (await entry(account).getPassword()) ?? undefined,
  set: async (account, secret) => entry(account).setPassword(secret),
  delete: async (account) => void (await entry(account).deleteCredential()),
}

/** A Windows credential holds 2,560 bytes, and the library writes UTF-16. */
const WINDOWS_UNITS = 1280

/** What stands in place of a secret that is kept in parts. Nobody can type its first character. */
const INDEX = /^\uE000sinoptic-parts\/1 (\S+) (\d+)$/
const indexOf = (id: string, count: number) => `\uE000sinoptic-parts/1 ${id} ${count}`

function partsNamedBy(stored = ''): string[] {
  const [, id, count = 0] = INDEX.exec(stored) ?? []
  return range(Number(count)).map((part) => `${id} ${part + 1}`)
}

/** Never within a character, since half of one cannot be stored. */
function cut(secret: string, most: number): string[] {
  const parts = ['']
  for (const character of secret) {
    if (parts.at(-1)!.length + character.length > most) parts.push('')
    parts[parts.length - 1] += character
  }
  return parts
}

/**
 * Takes secrets of any length into a store that holds `most` UTF-16 units in an entry. One that fits is stored as it
 * is. The parts of a longer one are written before their index, so a failure leaves the earlier secret whole.
 */
export function inParts(store: KeyStore, most: number): KeyStore {
  async function discard(accounts: readonly string[]) {
    for (const account of accounts) await store.delete(account).catch(() => undefined)
  }
  const partsOf = async (account: string) => partsNamedBy(await store.get(account).catch(() => undefined))
  return {
    async get(account) {
      const stored = await store.get(account)
      const parts = await Promise.all(partsNamedBy(stored).map((part) => store.get(part)))
      if (parts.includes(undefined)) throw new InputError('A part of it was deleted from the key store.')
      return parts.length > 0 ? parts.join('') : stored
    },
    async set(account, secret) {
      const old = await partsOf(account)
      const parts = cut(secret, most)
      const stored = parts.length > 1 ? indexOf(randomUUID(), parts.length) : secret
      const fresh = partsNamedBy(stored)
      try {
        for (const [place, part] of fresh.entries()) await store.set(part, parts[place])
        await store.set(account, stored)
      } catch (error) {
        await discard(fresh)
        throw error
      }
      await discard(old)
    },
    async delete(account) {
      const parts = await partsOf(account)
      await store.delete(account)
      await discard(parts)
    },
  }
}

export const SYSTEM_KEY_STORE = process.platform === 'win32' ? inParts(NATIVE, WINDOWS_UNITS) : NATIVE

const REFUSALS: Partial<Record<NodeJS.Platform, string>> = {
  win32: "Windows' Credential Manager refused. Ask your administrator whether it may store passwords for you.",
  darwin: 'The keychain is locked, or Sinoptic was not allowed to use it. Unlock it, and allow Sinoptic when asked.',
}

/** Why a call to the key store failed and what to do, in sentences. */
export function keyStoreFault(error: unknown, platform = process.platform): string {
  if (error instanceof InputError) return error.message
  const said = messageOf(error).trim()
  const advice = /longer than|too long/i.test(said)
    ? "The key store cannot hold an entry this long. Shorten the destination's name or address."
    : (REFUSALS[platform] ??
      'This computer has no key store, or it is locked. Unlock or install one, such as GNOME Keyring.')
  return `${advice} The system said: ${said}`
}
