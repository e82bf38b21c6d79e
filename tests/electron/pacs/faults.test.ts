import { readdirSync, readFileSync } from 'node:fs'
import { createServer as httpServer } from 'node:http'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import fc from 'fast-check'
import { beforeAll, expect, test } from 'vitest'
import { parseDestination, Secrets, testDestination } from '../../../electron/pacs'
import { COMMAND, FIELD, Link } from '../../../electron/pacs/dimse/link'
import { shortOf } from '../../../electron/pacs/files/elements'
import { readParts } from '../../../electron/pacs/web/multipart'
import { serve } from '../../support/pacs-servers'
import { scratchFolder, sharedFolder } from '../../support/scratch'
import { instancesIn, memoryKeyStore, pacsAt, states, writeSeries } from './support'

const at = sharedFolder()
beforeAll(
  () =>
    void writeSeries(
      [at('ct'), 4, {}],
      [at('odd'), 1, { SeriesInstanceUID: '../../x' }],
      [at('other'), 1, { StudyInstanceUID: '1.9' }],
    ),
)

async function webMock(respond) {
  const port = await serve(
    httpServer((request, response) => request.resume().on('end', () => respond(response, request))),
  )
  return `http://127.0.0.1:${port}/dicom-web`
}

/** Gives the answers that the real servers cannot be made to give. */
async function dimseMock(respond) {
  const server = createServer((socket) => {
    const link = new Link(socket, 60_000, ({ contextId, command }) => {
      const head = {
        field: shortOf(command, COMMAND.field) | FIELD.response,
        respondingTo: shortOf(command, COMMAND.messageId),
      }
      respond((fields, data) => link.send(contextId, { ...head, ...fields }, data))
    })
    link.network.on('associationRequested', (association) => {
      for (const { context } of association.getPresentationContexts()) context.setResult(0)
      link.network.sendAssociationAccept()
    })
    link.network.on('associationReleaseRequested', () => socket.end())
  })
  return `dicom://MOCK@127.0.0.1:${await serve(server)}`
}

test.each(['dicom://A@', 'dicoms://A@', 'http://', 'https://'])(
  'silence at %s times out, or is cancelled',
  async (start) => {
    const port = await serve(createServer())
    const url = `${start}127.0.0.1:${port}`
    const hasty = await pacsAt(url, {}, { timeouts: { connect: 100, reply: 100 } })
    await expect(hasty.echo()).rejects.toMatchObject({
      transient: true,
      message: expect.stringContaining(`127.0.0.1:${port} did not answer`),
    })
    await expect((await pacsAt(url)).echo({ signal: AbortSignal.timeout(20) })).rejects.toMatchObject({
      name: 'TimeoutError',
    })
  },
)

test('each C-STORE status is judged by itself', async () => {
  const answers = [{ status: 0xa900, comment: 'bad\x1b[2J' }, { status: 0xb000 }, { status: 0xa700 }, { status: 0 }]
  const statuses = await (
    await pacsAt(await dimseMock((reply) => reply(answers.shift())))
  ).store(await instancesIn(at('ct')))
  expect(states(statuses)).toEqual(['refused', 'sent', 'waiting', 'sent'])
  expect(statuses.map(({ message }) => message)).toEqual([
    expect.stringContaining('A900, "bad [2J"'),
    expect.stringContaining('changed some'),
    expect.stringContaining('out of storage'),
    undefined,
  ])
})

test('a search goes on after the status FF01, and a long one says that there is more', async () => {
  const match = Buffer.from('\x10\0\x20\0\x02\0\0\0P1', 'latin1')
  const found = async (count) => {
    const url = await dimseMock((reply) => {
      for (let i = 0; i < count; i++) reply({ status: 0xff01 }, match)
      reply({ status: 0 })
    })
    const { matches, more } = await (await pacsAt(url)).findStudies({})
    return [matches.length, matches[0].patientId, more]
  }
  expect(await found(3)).toEqual([3, 'P1', false])
  expect(await found(600)).toEqual([500, 'P1', true])
})

test('STOW counts only what the answer confirms', async () => {
  const sequence = (tag, item) => JSON.stringify({ [tag]: { vr: 'SQ', Value: [item] } })
  const answers = [
    [200, '<html>Please log in</html>'],
    [409, sequence('00081198', { '00081197': { Value: [0x0122] } })],
    [409, ''],
    [202, sequence('00081199', { '00081155': { Value: ['1.2.3.1.4'] }, '00081196': { Value: [0xb006] } })],
  ]
  const url = await webMock((response, { method }) => {
    const [status, body] = method === 'POST' ? answers.shift() : [405]
    response.writeHead(status).end(body)
  })
  const statuses = await (await pacsAt(url)).store(await instancesIn(at('ct')))
  expect(states(statuses)).toEqual(['refused', 'refused', 'refused', 'sent'])
  expect(statuses.map(({ message }) => message).join()).toMatch(/did not confirm.*SOP class.*409.*discarded/)
})

test('a token is sent, warned about over http, never quoted, and follows no redirect', async () => {
  const [seen, elsewhere] = [new Set(), []]
  const location = await webMock((response, { url }) => response.end(String(elsewhere.push(url))))
  let status
  const url = await webMock((response, { headers }) => {
    seen.add(headers.authorization)
    response.writeHead(status, { location }).end(headers.authorization)
  })
  const [destination, secrets] = [parseDestination({ url, auth: { kind: 'bearer' } }), new Secrets(memoryKeyStore())]
  secrets.keepForSession(destination, 'sesame')
  for (const [code, words] of [
    [307, 'redirects'],
    [403, 'may not'],
    [503, 'later'],
  ]) {
    status = code
    const outcome = await testDestination(destination, { secrets })
    expect(outcome).toEqual({
      ok: false,
      message: expect.stringContaining(words),
      warnings: [expect.stringContaining('unencrypted')],
    })
    expect(JSON.stringify(outcome)).not.toContain('sesame')
  }
  expect([[...seen], elsewhere]).toEqual([['Bearer sesame'], []])
})

test('a retrieve keeps only what was asked for, inside its folder, and notices a missing end', async () => {
  const parts = ['odd', 'other'].flatMap((name) => [
    Buffer.from('--b\r\n\r\n'),
    readFileSync(at(name, '1.dcm')),
    Buffer.from('\r\n'),
  ])
  let end = '--b--'
  const url = await webMock((response) =>
    response
      .writeHead(200, { 'content-type': 'multipart/related; boundary="b"' })
      .end(Buffer.concat([...parts, Buffer.from(end)])),
  )
  const [pacs, root] = [await pacsAt(url), scratchFolder()]
  const { warnings } = await pacs.retrieve({ studyUid: '1.2.3' }, join(root, 'a/b'))
  expect(readdirSync(root, { recursive: true })).toEqual(['a', 'a/b', expect.stringMatching(/^a\/b\/\w{64}\.dcm$/)])
  expect(warnings).toEqual([expect.stringContaining('not asked for')])
  end = ''
  await expect(pacs.retrieve({ studyUid: '1.2.3' }, root)).rejects.toThrow('broke off')
})

test('multipart bodies read alike however they are cut into chunks', async () => {
  const content = fc.string({ unit: fc.constantFrom('\r\n', '-', '--ed', 'x') })
  const property = fc.asyncProperty(fc.array(content), fc.integer({ min: 1, max: 40 }), async (contents, size) => {
    const body = `${contents.map((one) => `--edge\r\nA: b\r\n\r\n${one}\r\n`).join('')}--edge--\r\n`
    const [chunks, parts] = [body.match(new RegExp(`[^]{1,${size}}`, 'g')).map((chunk) => Buffer.from(chunk)), []]
    expect(await readParts(Readable.from(chunks), 'edge', (part) => parts.push(String(part)))).toBe(true)
    expect(parts).toEqual(contents)
  })
  await fc.assert(property, { seed: 1 })
})
