import { execFile } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { beforeAll, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest'
import { built } from '../../../electron/files/paths'
import { openPacs, parseDestination, proxyLoginOf, Secrets, testDestination } from '../../../electron/pacs'
import { proxyFor, useSystemProxy } from '../../../electron/pacs/web/proxy'
import { makeCertificate, serve } from '../../support/pacs-servers'
import { scratchFolder, sharedFolder } from '../../support/scratch'
import { clearProxyVariables, httpMock, proxyMock, stored } from '../../support/web-mocks'
import { instancesIn, memoryKeyStore, pacsAt, states, writeSeries } from './support'

const at = sharedFolder()
let certificate, stranger
beforeAll(() => {
  writeSeries([at('ct'), 3, {}])
  certificate = makeCertificate(at(), 'pacs')
  stranger = makeCertificate(at(), 'other', 'DNS:localhost')
})
beforeEach(() => {
  clearProxyVariables()
  for (const name of ['SSL_CERT_FILE', 'SSL_CERT_DIR', 'NODE_EXTRA_CA_CERTS']) vi.stubEnv(name, undefined)
})

function withSecrets(value, secret, proxySecret?) {
  const [destination, secrets] = [parseDestination(value), new Secrets(memoryKeyStore())]
  secrets.keepForSession(destination, secret)
  if (proxySecret) secrets.keepForSession(proxyLoginOf(destination), proxySecret)
  return [destination, { secrets }]
}
const said = async (...args) => (await testDestination(...withSecrets(...args))).message
const empty = () => [204]

test("this computer's authorities are trusted, unless the destination names its own", async () => {
  const url = await httpMock(empty, certificate)
  expect(await said({ url })).toContain('not trusted')
  vi.stubEnv('SSL_CERT_DIR', at())
  expect(await said({ url })).toContain('answers')
  expect(await said({ url, tls: { caFile: stranger.certFile } })).toContain('not trusted')
})

describe('a proxy', () => {
  test.each([
    ['https://pacs.example.org', '', true],
    ['https://pacs.example.org', 'other, .EXAMPLE.org', false],
    ['https://pacs.badexample.org', 'example.org', true],
    ['https://pacs.example.org', 'pacs.example.org:8443', true],
    ['https://pacs.example.org:8443', '*.example.org:8443', false],
    ['https://192.0.2.7', '192.0.2.0/24', false],
    ['https://192.0.2.7', '192.0.3.0/24,2.7,1.2.3.4/99', true],
    ['https://[2001:db8::1]', '[2001:db8::1]:443', false],
    ['https://pacs.example.org', '*', false],
    ['https://localhost', '', false],
  ])('is chosen for %s with NO_PROXY "%s": %s', async (url, exempt, used) => {
    vi.stubEnv('HTTPS_PROXY', 'proxy.invalid:3128')
    vi.stubEnv('NO_PROXY', exempt)
    expect((await proxyFor(url, { url }))?.host).toBe(used ? 'proxy.invalid:3128' : undefined)
    expect(await proxyFor(url, { url, proxy: 'none' })).toBeUndefined()
  })

  test("comes from the system's settings if the environment names none", async () => {
    const url = 'https://pacs.invalid'
    onTestFinished(() => useSystemProxy(async () => 'DIRECT'))
    useSystemProxy(async () => 'PROXY proxy.invalid:8080; DIRECT')
    expect((await proxyFor(url, { url })).origin).toBe('http://proxy.invalid:8080')
  })

  test.each(['http', 'https'])('carries %s, and its refusals are explained', async (scheme) => {
    const url = await httpMock(
      (asked) => (asked.method === 'POST' ? stored(asked) : [204]),
      scheme === 'https' && certificate,
    )
    vi.stubEnv('SSL_CERT_FILE', certificate.certFile)
    const proxy = await proxyMock([url], 'WARD\\ann:p@ss')
    const value = { url, auth: { kind: 'bearer' }, proxy: proxy.url, proxyUser: 'WARD\\ann' }
    const pacs = await openPacs(...withSecrets(value, 'sesame', 'p@ss'))
    expect(states(await pacs.store(await instancesIn(at('ct'))))).toEqual(['sent', 'sent', 'sent'])
    if (scheme === 'http') expect(proxy.seen.at(-1)).toMatchObject({ method: 'POST', url: `${url}/studies` })
    else expect(proxy.seen).toEqual([{ method: 'CONNECT', url: new URL(url).host, authorization: undefined }])
    expect(await said(value, 'sesame', 'wrong')).toMatch(/^The proxy at .*407.*password/)
    expect(await said(value, 'sesame')).toContain('No password is known for the proxy')
    expect(await said({ url, proxy: (await proxyMock([])).url })).toMatch(/(?=.*403).*proxy at/)
    const silent = { proxy: `http://127.0.0.1:${await serve(createServer())}` }
    await expect((await pacsAt(url, silent, { timeouts: { connect: 100, reply: 100 } })).echo()).rejects.toThrow(
      /proxy.*did not answer/,
    )
    await expect((await pacsAt(url, silent)).echo({ signal: AbortSignal.timeout(20) })).rejects.toMatchObject({
      name: 'TimeoutError',
    })
  })

  test('does not weaken the check of the host name', async () => {
    const url = await httpMock(empty, stranger)
    const { url: proxy } = await proxyMock([url])
    expect(await said({ url, proxy, tls: { caFile: stranger.certFile } })).toContain('another host')
  })
})

describe('OAuth', () => {
  const SECRET = 's3 +/:cret'

  /** One server for tokens and images. A token is good for `uses` stores. */
  async function cloud({ uses = Infinity, life = 3600, inForm = false }, tls?) {
    const state = { issued: 0, left: 0, refused: 0 }
    const url = await httpMock((asked) => {
      const { authorization = '' } = asked.headers
      if (asked.path === '/token') {
        const form = Object.fromEntries(new URLSearchParams(String(asked.body)))
        const known = inForm ? form.client_secret === SECRET : authorization === `Basic ${btoa('app:s3+%2B%2F%3Acret')}`
        if (!known || form.grant_type !== 'client_credentials' || form.scope !== 'dicom')
          return [401, { error: 'invalid_client', error_description: `${asked.body}` }]
        state.left = uses
        return [200, { access_token: `t${++state.issued}`, token_type: 'bearer', expires_in: String(life) }]
      }
      if (asked.method !== 'POST') return [204]
      if (authorization === `Bearer t${state.issued}` && state.left-- > 0) return stored(asked)
      state.refused++
      return [401]
    }, tls)
    return { state, value: { url, auth: { kind: 'oauth', tokenUrl: `${url}/token`, clientId: 'app', scope: 'dicom' } } }
  }
  const send = async (value, options?) =>
    states(await (await openPacs(...withSecrets(value, SECRET))).store(await instancesIn(at('ct')), options))

  test.each([
    [{}, 1],
    [{ inForm: true }, 1],
    [{ uses: 1 }, 3],
  ])('a server with %j gives %i tokens for three images', async (kind, issued) => {
    const { state, value } = await cloud(kind)
    expect([await send(value), state.issued]).toEqual([['sent', 'sent', 'sent'], issued])
  })

  test('a token is renewed before it expires', async () => {
    const { state, value } = await cloud({ life: 600 })
    vi.useFakeTimers({ toFake: ['Date'] })
    onTestFinished(() => vi.useRealTimers())
    await send(value, { onStatus: () => vi.setSystemTime(Date.now() + 290_000) })
    expect(state).toMatchObject({ issued: 2, refused: 0 })
  })

  test('a wrong secret is explained and not quoted, and a useless token is renewed only once', async () => {
    const { state, value } = await cloud({ uses: 0 })
    expect(await said(value, 'sesame')).toMatch(/^(?!.*sesame)The token server.*client ID and secret/)
    await expect(send(value)).rejects.toThrow('401')
    expect(state.issued).toBe(2)
  })

  test("the command line sends through the environment's proxy, and stores and prints no secret", async () => {
    const { value } = await cloud({ uses: 2 }, certificate)
    const [proxy, home] = [await proxyMock([value.url], 'ann:p@ss'), scratchFolder()]
    const env = {
      HOME: home,
      SINOPTIC_HOME: home,
      SINOPTIC_PACS_SECRET: SECRET,
      SSL_CERT_FILE: certificate.certFile,
      HTTPS_PROXY: proxy.url.replace('//', '//ann:p%40ss@'),
    }
    const run = (...args) => promisify(execFile)(process.execPath, [built('sinoptic.cjs'), ...args], { env })
    await run(
      'pacs',
      'add',
      'Cloud',
      value.url,
      '--token-url',
      value.auth.tokenUrl,
      '--client-id',
      'app',
      '--scope',
      'dicom',
    )
    const { stdout, stderr } = await run('send', at('ct'), '--to', 'Cloud')
    expect([stdout, proxy.seen[0].method]).toEqual([expect.stringContaining('3 of 3'), 'CONNECT'])
    expect(stderr + readFileSync(join(home, 'pacs.json'))).not.toMatch(/cret|p(@|%40)ss|Bearer/)
  })
})
