import { readFileSync } from 'node:fs'
import { beforeAll, beforeEach, describe, expect, test, vi } from 'vitest'
import { enqueue, gatherInstances, sendNow } from '../../../electron/pacs'
import { scratchFolder, sharedFolder } from '../../support/scratch'
import { clearProxyVariables, element, httpMock, stored } from '../../support/web-mocks'
import { instancesIn, pacsAt, states, writeSeries } from './support'

// The mocks follow the conformance statements of Azure, Google and AWS, and PS3.18.

const at = sharedFolder()
beforeAll(() => void writeSeries([at('ct'), 1, {}]))
beforeEach(clearProxyVariables)

const storing = (answer) => httpMock((asked) => (asked.method === 'POST' ? answer(asked) : undefined))

test.each([
  [45071, '', 'waiting'],
  [0xb000, '', 'refused'],
  [0x0107, '', 'refused'],
  [0, '', 'refused'],
  [0x0110, 'invalid DICOM', 'waiting'],
  [0x0110, 'the instance already exists', 'sent'],
  [45070, '', 'sent'],
  [0x0111, '', 'sent'],
])('the failure reason %i "%s" leaves an image %s, whatever the HTTP status', async (reason, detail, state) => {
  const failed = { '00081198': element({ '00081197': element(reason), '00091097': element(detail) }) }
  for (const status of [200, 202, 409]) {
    const pacs = await pacsAt(await storing((asked) => [status, { ...stored(asked)[1], ...failed }]))
    expect(states(await pacs.store(await instancesIn(at('ct'))))).toEqual([state])
  }
})

describe('Retry-After', () => {
  test.each([
    [429, { 'retry-after': '1' }],
    [503, { 'retry-after': 'Mon, 01 Jan 2001 00:00:01 GMT', date: 'Mon, 01 Jan 2001 00:00:00 GMT' }],
  ])('is waited for after %i', async (status, headers) => {
    const times = []
    const url = await storing((asked) => (times.push(performance.now()) === 1 ? [status, {}, headers] : stored(asked)))
    expect(states(await (await pacsAt(url)).store(await instancesIn(at('ct'))))).toEqual(['sent'])
    expect(times[1] - times[0]).toBeGreaterThan(990)
  })

  test('a long one goes into the queue, and holds for other requests too', async () => {
    vi.stubEnv('SINOPTIC_HOME', scratchFolder())
    const answer = vi.fn(() => [429, {}, { 'retry-after': '900' }])
    const url = await httpMock(answer)
    const sent = await sendNow(await enqueue(await gatherInstances(at('ct')), { url }, { automatic: true }))
    expect(sent).toMatchObject({ state: 'waiting', messages: [expect.stringContaining('15 minutes')] })
    expect((sent.nextAttempt - Date.now()) / 60_000).toBeCloseTo(15, 0)
    await expect((await pacsAt(url)).findStudies({})).rejects.toThrow('busy')
    expect(answer).toHaveBeenCalledTimes(1)
  })
})

describe('a search', () => {
  const study = (name, i, more = {}) => ({
    '0020000D': element(`2.25.${i}`),
    '00100010': element({ Alphabetic: name }),
    ...more,
  })
  const searching = async (answer) =>
    pacsAt(await httpMock(({ path, query }) => (path === '/studies' ? answer(query) : undefined)))

  test.each([
    ['refuses a limit over 200', 230, { refuses: 200 }, 230, false],
    ['refuses a limit over 50', 130, { refuses: 50, most: 50 }, 130, false],
    ['gives 100 at most, and does not say so', 130, { most: 100 }, 130, false],
    ['holds just 500', 500, {}, 500, false],
    ['holds more', 501, {}, 500, true],
    ['ignores the offset', 230, { pages: false }, 230, false],
    ['ignores the offset, and gives 200 at most', 230, { pages: false, most: 200 }, 200, true],
  ])('of a server that %s', async (_, count, { refuses = 1e4, most = 1e4, pages = true }, listed, more) => {
    const rows = Array.from({ length: count }, (_, i) => study('Doe^John', i))
    const pacs = await searching(({ limit = most, offset = 0 }) => {
      const some = rows.slice(pages ? offset : 0).slice(0, Math.min(limit, most))
      return limit > refuses ? [400] : some.length > 0 ? [200, some] : [204]
    })
    const found = await pacs.findStudies({})
    expect([new Set(found.matches.map(({ studyUid }) => studyUid)).size, found.more]).toEqual([listed, more])
  })

  test('finds names and IDs where there are no wildcards', async () => {
    const names = ['Doe^John', 'Doe^Jane', 'Roe^Doerte', 'van der Berg^Zoë']
    const words = (text) => text.toLowerCase().replace('ë', 'e').split(/[ ^]/)
    const pacs = await searching(({ '00100010': name, '00100020': id, fuzzymatching, offset }) => {
      const fits = (own) =>
        fuzzymatching ? words(name).every((word) => words(own).some((one) => one.startsWith(word))) : own === name
      const rows = names.flatMap((own, i) =>
        (!name || fits(own)) && (!id || id === `A,${i}`) ? study(own, i, { '00100020': element(`A,${i}`) }) : [],
      )
      return [200, offset ? [] : rows]
    })
    const found = async (query) => (await pacs.findStudies(query)).matches.map(({ patientName }) => patientName)
    expect(await found({ patientName: 'doe' })).toEqual(['Doe^John', 'Doe^Jane', 'Roe^Doerte'])
    for (const patientName of ['Doe^John', 'Doe, Jo', 'D?e*hn'])
      expect(await found({ patientName })).toEqual(['Doe^John'])
    expect(await found({ patientName: 'van der Berg Zoe' })).toEqual([names[3]])
    expect(await found({ patientName: 'Doe^Jim' })).toEqual([])
    expect(await found({ patientId: 'A,2' })).toEqual([names[2]])
  })

  test('does not pass off an ignored or refused key as matched', async () => {
    const rows = [['CT'], ['CT', 'PT'], []].map((kinds, i) =>
      study('Doe', i, { '00080061': element(...kinds), '00100020': element(`P${i}`) }),
    )
    const pacs = await searching((query) => (query['00080061'] ? [400] : [200, rows]))
    expect(await pacs.findStudies({ modality: 'PT' })).toMatchObject({
      matches: [{ studyUid: '2.25.1' }, { studyUid: '2.25.2' }],
      warnings: [expect.stringContaining('modality')],
    })
    expect(await pacs.findStudies({ patientId: 'P1' })).toMatchObject({ matches: [{ patientId: 'P1' }] })
  })
})

describe('a retrieve', () => {
  const plain = () => readFileSync(at('ct/1.dcm'))
  /** It names a syntax that nothing reads. */
  const exotic = () => Buffer.from(plain().toString('latin1').replace('10008.1.2.1\0', '10008.1.2.9\0'), 'latin1')
  const asAsked = ({ accept }) => (accept.endsWith('*') ? exotic() : plain())
  const parts = (file) => [
    200,
    Buffer.concat([Buffer.from('--b\r\n\r\n'), file, Buffer.from('\r\n--b--')]),
    { 'content-type': 'multipart/related; boundary=b' },
  ]
  async function retrieved(answer) {
    const { files, warnings } = await (
      await pacsAt(await httpMock(answer))
    ).retrieve({ studyUid: '1.2.3' }, scratchFolder())
    return { isPlain: files.map((path) => readFileSync(path).equals(plain())), warnings }
  }

  test('asks again for what cannot be opened, and says so if that does not help', async () => {
    const study = (answer) =>
      retrieved(({ path, headers }) => (path === '/studies/1.2.3' ? answer(headers) : undefined))
    expect(await study((headers) => parts(asAsked(headers)))).toEqual({ isPlain: [true], warnings: [] })
    expect(await study(({ accept }) => (accept.endsWith('*') ? [406] : parts(plain())))).toEqual({
      isPlain: [true],
      warnings: [],
    })
    expect(await study(({ accept }) => (accept.endsWith('*') ? parts(exotic()) : [406]))).toEqual({
      isPlain: [false],
      warnings: [expect.stringContaining('cannot open')],
    })
  })

  test('goes one instance at a time where nothing larger is offered, and misses none silently', async () => {
    const series = '/studies/1.2.3/series'
    const outcome = await retrieved(({ path, headers }) => {
      if (path === series) return [200, [{ '0020000E': element('1.2.3.1') }]]
      if (path === `${series}/1.2.3.1/instances`)
        return [200, [1, 2].map((i) => ({ '00080018': element(`1.2.3.1.${i}`) }))]
      if (path.endsWith('/1.2.3.1.1') && !headers.accept.startsWith('multipart'))
        return [200, asAsked(headers), { 'content-type': 'application/dicom' }]
    })
    expect(outcome).toEqual({ isPlain: [true], warnings: [expect.stringContaining('only some')] })
  })
})
