import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeEach, expect, test, vi } from 'vitest'
import {
  listDestinations,
  parseDestination,
  proxyLoginOf,
  queueState,
  removeDestination,
  resolveDestination,
  saveDestination,
  Secrets,
} from '../../../electron/pacs'
import { scratchFolder } from '../../support/scratch'
import { memoryKeyStore } from './support'

const web = { name: 'Röntgen', url: 'https://pacs.invalid/dicom-web', auth: { kind: 'basic', user: 'ann' } }

beforeEach(() => void vi.stubEnv('SINOPTIC_HOME', scratchFolder()))

test('a secret goes to the key store only, and does not follow its destination to another host', async () => {
  const store = memoryKeyStore()
  const secrets = new Secrets(store)
  await saveDestination(web, 'sesame', secrets)
  expect(readFileSync(join(process.env.SINOPTIC_HOME, 'pacs.json'), 'utf8')).not.toContain('sesame')
  expect(await new Secrets(store).find(resolveDestination('RÖNTGEN'))).toBe('sesame')
  const moved = await saveDestination({ ...web, url: 'https://other.invalid' }, undefined, secrets)
  expect([await secrets.find(moved), store.held.size, listDestinations()]).toEqual([undefined, 0, [moved]])
  await saveDestination(web, 'sesame', secrets)
  await removeDestination('Röntgen', secrets)
  expect([store.held.size, listDestinations()]).toEqual([0, []])
})

test('with no key store nothing is saved, but a secret can serve the session', async () => {
  const absent = () => Promise.reject(new Error('no service'))
  const secrets = new Secrets({ get: absent, set: absent, delete: absent })
  await expect(saveDestination(web, 'sesame', secrets)).rejects.toThrow(/no key store.*The system said: no service/)
  expect(listDestinations()).toEqual([])
  secrets.keepForSession(web, 'sesame')
  expect(await secrets.authorization(web)).toBe(`Basic ${btoa('ann:sesame')}`)
})

test("a client's secret does not follow it to another token server, and a proxy's password goes with its destination", async () => {
  const store = memoryKeyStore()
  const secrets = new Secrets(store)
  const auth = { kind: 'oauth', tokenUrl: 'https://login.invalid', clientId: 'app' }
  const saved = await saveDestination(
    { ...web, auth, proxy: 'http://proxy.invalid', proxyUser: 'ann' },
    'sesame',
    secrets,
  )
  await secrets.save(proxyLoginOf(saved), 'word')
  await saveDestination({ ...saved, auth: { ...auth, tokenUrl: 'https://other.invalid' } }, undefined, secrets)
  expect([...store.held.values()]).toEqual(['word'])
  await removeDestination(web.name, secrets)
  expect(store.held.size).toBe(0)
})

test("the first release's destinations, secrets and waiting sends still open", async () => {
  vi.stubEnv('SINOPTIC_HOME', join(__dirname, '../../stored/pacs-1'))
  const store = memoryKeyStore()
  store.held
    .set('["Web","https://pacs.invalid/dicom-web","ann"]', 'word')
    .set('["Cloud","https://cloud.invalid/v2",""]', 'token')
  const secrets = await Promise.all(listDestinations().map((one) => new Secrets(store).find(one)))
  expect(secrets).toEqual([undefined, 'word', 'token'])
  expect(queueState()).toMatchObject({ entries: [{ state: 'waiting', total: 1 }], damaged: [] })
})

test.each([
  [{ ...web, proxy: 'http://ann:sesame@proxy.invalid' }, /^(?!.*sesame).*password separately/],
  [
    { ...web, auth: { kind: 'oauth', tokenUrl: 'https://a.invalid?s=sesame', clientId: 'a' } },
    /^(?!.*sesame).*token address/,
  ],
  [{ url: 'dicom://A@pacs.invalid', proxy: 'http://proxy.invalid' }, 'only for DICOMweb'],
  [{ url: 'dicom://pacs.invalid:104' }, 'AE title'],
  [{ url: 'dicom://SEVENTEEN_LETTERS@pacs.invalid' }, 'AE title'],
  [{ url: 'dicom://A@pacs.invalid:70000' }, 'must be dicom://'],
  [{ url: 'ftp://pacs.invalid' }, 'must be dicom://'],
  [{ url: 'https://ann:sesame@pacs.invalid' }, /^(?!.*sesame).*no login/],
  [{ url: 'dicom://A@pacs.invalid', tls: { caFile: 'ca.pem' } }, 'dicoms://'],
  [{ url: 'https://pacs.invalid', password: 'sesame' }, /^(?!.*sesame).*password/],
])('%j is refused', (destination, words) => expect(() => parseDestination(destination)).toThrow(words))
