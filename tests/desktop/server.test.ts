import { readdirSync } from 'node:fs'
import { request } from 'node:http'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { serveApp } from '../support/app'

/** Unlike fetch, this sends any Host header and leaves the path as it is. */
function send(address: string, path: string, headers = {}, body?: string) {
  const { hostname, port } = new URL(address)
  return new Promise<{ status; headers; text }>((resolve, reject) => {
    request({ hostname, port, path, headers, method: body ? 'POST' : 'GET' }, async (response) => {
      const text = Buffer.concat(await response.toArray()).toString()
      resolve({ status: response.statusCode, headers: response.headers, text })
    })
      .on('error', reject)
      .end(body)
  })
}

const tokenOf = (address: string) => new URL(address).searchParams.get('token')

const bearer = (address: string) => ({
  Authorization: `Bearer ${tokenOf(address)}`,
  'Content-Type': 'application/json',
})

test('the server answers only its own page, with its own token', async () => {
  const [{ address }, other] = await Promise.all([serveApp(), serveApp()])
  expect(address).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/\?token=[\w-]{32}$/)
  const status = async (path: string, headers = {}) => (await send(address, path, headers)).status
  const own = bearer(address)

  expect(await status('/api/about', { ...own, Origin: new URL(address).origin })).toBe(200)
  expect(await status('/')).toBe(401)
  expect(await status('/api/about')).toBe(401)
  expect(await status('/api/about', bearer(other.address))).toBe(401)
  expect(await status('/api/about', { ...own, Host: 'rebound.invalid' })).toBe(403)
  expect(await status('/api/about', { ...own, Origin: new URL(other.address).origin })).toBe(403)
  expect(await status('/api/about', { ...own, Origin: 'null' })).toBe(403)
  expect(await status('/assets/../api/about')).toBe(401)
  expect(await status('/assets/..%2F..%2Fsinoptic.cjs')).toBe(404)

  const page = await send(address, `/?token=${tokenOf(address)}`)
  expect(page.text).toContain('<title>Sinoptic</title>')
  expect(page.headers['content-security-policy']).toMatch(/^default-src 'none'; script-src 'self';/)
})

test('a malformed message is refused in words', async () => {
  const { address } = await serveApp()
  const refusal = async (path: string, message: unknown) => {
    const { status, text } = await send(address, path, bearer(address), JSON.stringify(message))
    return `${status} ${JSON.parse(text).error}`
  }
  expect(await refusal('/api/inputs', { sources: [7] })).toMatch(
    /^400 The request is not valid: "sources\[0\]" is wrong/,
  )
  expect(await refusal('/api/jobs', { inputId: 'x', device: 'cpu', recipe: { method: 'fbp' } })).toMatch(
    /^400 .*no longer open/,
  )
  expect(await refusal('/api/jobs/x/export', { parent: '.', name: '../up', format: 'nii' })).toMatch(/^400 .*no slash/)
  expect(await refusal('/api/browse', { path: 'nowhere' })).toMatch(/^400 There is no file or folder .*nowhere/)
})

test('a busy port, a wrong port and a missing input end it with a plain message', async () => {
  const { port } = new URL((await serveApp()).address)
  await expect(serveApp('--port', port)).rejects.toThrow(`exit 1: sinoptic: Port ${port} is in use.`)
  await expect(serveApp('--port', '70000')).rejects.toThrow(/^exit 2: .*0 to 65535/)
  await expect(serveApp('absent.json')).rejects.toThrow(/^exit 1: sinoptic: .*absent\.json/)
})

test.each(['SIGINT', 'SIGTERM'])('%s ends it cleanly, and frees the workspace', async (signal) => {
  const { env, stop } = await serveApp()
  const claims = () => readdirSync(join(env.SINOPTIC_HOME, 'workspace')).filter((name) => name.startsWith('claim.'))
  expect(claims()).toHaveLength(1)
  expect(await stop(signal)).toBe(0)
  expect(claims()).toEqual([])
})
