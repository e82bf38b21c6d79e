import { expect, test } from 'vitest'
import { inParts, keyStoreFault } from '../../../electron/pacs/key-store'
import { memoryKeyStore } from './support'

/** As a Windows credential, through a library that takes UTF-8. It is full at `room` entries. */
function windowsStore(room = Infinity) {
  const plain = memoryKeyStore()
  async function set(account, secret) {
    if (Buffer.byteLength(secret, 'utf16le') > 2560) throw new Error('longer than platform limit of 2560 chars')
    if (plain.held.size >= room) throw new Error('Not enough memory resources')
    await plain.set(account, Buffer.from(secret).toString())
  }
  return { held: plain.held, store: inParts({ ...plain, set }, 1280) }
}

const token = (length) =>
  Array.from({ length }, (_, at) => (at * at).toString(36).at(-1) + at)
    .join('')
    .slice(0, length)

test('a secret of any length comes back, and leaves nothing behind', async () => {
  const { held, store } = windowsStore()
  for (const secret of [token(9000), token(1281), `${token(1279)}🔑${token(2000)}`, token(2560)]) {
    await store.set('a', secret)
    expect(await store.get('a')).toBe(secret)
  }
  expect(held.size).toBe(3)
  await store.delete('a')
  expect([held.size, await store.get('a')]).toEqual([0, undefined])
})

test('a secret that fits is stored and read as the first release did', async () => {
  const { held, store } = windowsStore()
  held.set('old', 'sésame')
  await store.set('new', token(3000))
  await store.set('new', token(1280))
  expect([await store.get('old'), ...held.values()]).toEqual(['sésame', 'sésame', token(1280)])
})

test('a failed save keeps the earlier secret, and part of a token is never given', async () => {
  const { held, store } = windowsStore(5)
  await store.set('a', token(2000))
  await expect(store.set('a', token(5000))).rejects.toThrow('Not enough memory')
  expect([held.size, await store.get('a')]).toEqual([3, token(2000)])
  held.delete([...held.keys()][1])
  await expect(store.get('a')).rejects.toThrow('A part of it was deleted')
})

test('Windows is told its own cause', () => {
  expect(keyStoreFault(new Error('Error 1312'), 'win32')).toMatch(/^Windows(?!.*GNOME).*Error 1312$/)
  expect(keyStoreFault(new Error("'user' is longer than platform limit"), 'win32')).toContain('Shorten')
})
