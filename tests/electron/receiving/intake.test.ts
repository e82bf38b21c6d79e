import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest'
import { range } from '../../../core/base/numbers'
import { doubtsAbout } from '../../../electron/receiving/doubts'
import { startNode } from '../../../electron/receiving/node'
import { RulesFile } from '../../../electron/receiving/rules-file'
import { launchInNode } from '../../../electron/workers/node-launcher'
import { writeDicom } from '../../support/dicom-series'
import { makeCertificate, startStorescp } from '../../support/pacs-servers'
import { auditOf, dcmtk, pathsOf, reached, received, seriesCalled, storescu, writeRules } from '../../support/receiving'
import { scratchFolder, sharedFolder } from '../../support/scratch'
import { bodyOf } from '../pacs/support'

const disk = vi.hoisted(() => ({ beforeFlush: async () => {} }))
vi.mock(import('../../../electron/files/write-durably'), async (original) => {
  const real = await original()
  return { ...real, flushFile: (path) => disk.beforeFlush().then(() => real.flushFile(path)) }
})

const shared = sharedFolder()
const groups = { SharedFunctionalGroupsSequence: [{ PixelMeasuresSequence: [{ SliceThickness: 0.6 }] }] }
const SERIES = [
  ...range(4).map((sender) => seriesCalled(shared(), `S${sender}`, 15)),
  seriesCalled(shared(), 'Enhanced', 1, { ...groups, SliceThickness: null, ConvolutionKernel: ['Br40d', '3'] }),
]
const changed = { ...SERIES[0][0], path: shared('changed'), pixels: SERIES[0][0].pixels.map(() => 7) }
const [first, second, , , enhanced] = SERIES.map(pathsOf)
beforeAll(() => void writeDicom([...SERIES.flat(), changed]))

async function start(rules = {}, address = {}) {
  const home = scratchFolder()
  vi.stubEnv('SINOPTIC_HOME', home)
  writeRules(home, { quietSeconds: 0.2, ...rules })
  const options = { ae: 'SINOPTIC', bind: '127.0.0.1', port: 0, file: new RulesFile(), launch: launchInNode }
  const node = await startNode({ ...options, ...address })
  onTestFinished(() => node.stop())
  return { home, node, options, port: node.port }
}

const doubtsOf = (record) => doubtsAbout({ ...record, result: { doubts: [], patient: record.patient } }, []).join(' ')

test('four senders at once lose nothing, and every image is kept byte for byte', async () => {
  const { home, port } = await start()
  // Each brings a share of every series, and two bring the same.
  const all = pathsOf(SERIES.slice(0, 4).flat()).sort((a, b) => a.split('/').at(-1).localeCompare(b.split('/').at(-1)))
  const shares = [0, 1, 2, 2].map((share) => all.filter((_, at) => at % 3 === share))
  const sends = await Promise.all(shares.map((files) => storescu(port, files)))
  expect(sends.map(({ stored }) => stored)).toEqual([20, 20, 20, 20])
  for (const [sender, series] of SERIES.slice(0, 4).entries()) {
    const record = await reached(home, `S${sender}`, 'left')
    expect(record.files.map(bodyOf).sort()).toEqual(pathsOf(series).map(bodyOf).sort())
    expect([record.images, doubtsOf(record)]).toEqual([15, ''])
  }
  await storescu(port, enhanced, '-xi')
  expect((await reached(home, 'Enhanced', 'left')).facts).toMatchObject({
    ...{ thickness: 0.6, kernel: 'Br40d\\3', stations: ['CT1', 'STORESCU'] },
  })
})

test('an image is acknowledged only once it is written, and one that cannot be is refused and missed', async () => {
  const { home, port } = await start()
  onTestFinished(() => void (disk.beforeFlush = async () => {}))
  let count = 0
  disk.beforeFlush = async () => {
    await new Promise((resolve) => setTimeout(resolve, 50))
    if (++count === 3) throw Object.assign(new Error('no space left on device'), { code: 'ENOSPC' })
  }
  const { stored, output } = await storescu(port, first.slice(0, 3), '--no-halt')
  expect([stored, output]).toEqual([2, expect.stringMatching(/Refused: OutOfResources/)])
  expect(doubtsOf(await reached(home, 'S0', 'left'))).toMatch(/^1 image could not be stored/)
  await storescu(port, [first[2]])
  expect(doubtsOf(await reached(home, 'S0', 'left'))).toBe('')

  await storescu(port, [changed.path])
  const record = await reached(home, 'S0', 'left')
  expect(doubtsOf(record)).toMatch(/^1 image came a second time with other content/)
  const aside = join(dirname(record.files[0]), '..', 'replaced')
  expect(readdirSync(aside).map((name) => bodyOf(join(aside, name)))).toEqual([bodyOf(first[0])])
  expect(record.files.map(bodyOf)).toContain(bodyOf(changed.path))

  await storescu(port, second.slice(0, 2), '--abort')
  expect(doubtsOf(await reached(home, 'S1', 'left'))).toMatch(/broke off/)
})

test('a full quota refuses with A700, until a PACS with no storage commitment has taken the images', async () => {
  const quotaGigabytes = (4.5 * statSync(first[0]).size) / 1e9
  const { home, port, node } = await start({ quotaGigabytes, keepDays: 0 })
  await storescu(port, first.slice(0, 3))
  await reached(home, 'S0', 'left')
  const { stored, output } = await storescu(port, second.slice(0, 3))
  expect([stored, output]).toEqual([1, expect.stringMatching(/Refused: OutOfResources/)])
  expect(node.troubles).toEqual([expect.stringMatching(/quota is used up/)])
  expect(auditOf(home).find(({ event }) => event === 'refused')).toMatchObject({ status: 'A700', description: 'S1' })
  await reached(home, 'S1', 'left')
  expect(received(home).flatMap(({ files }) => files)).toHaveLength(4)

  const archive = scratchFolder()
  const { url } = await startStorescp(archive)
  const rule = {
    name: 'All',
    when: { seriesDescription: 'S0' },
    protocol: 'View as it is',
    to: url,
    sendOriginals: true,
  }
  writeRules(home, { quietSeconds: 0.2, quotaGigabytes, rules: [rule] })
  node.tick()
  await storescu(port, first.slice(0, 1))
  const done = await reached(home, 'S0', 'sent', ({ files }) => files.length === 0)
  expect(done.confirmed).toEqual({ result: 'store', originals: 'store' })
  expect(readdirSync(archive)).toHaveLength(6)
  expect((await storescu(port, second.slice(0, 3))).stored).toBe(3)

  // Alone, a late image would make a result of one slice.
  await storescu(port, first.slice(3, 4))
  expect((await reached(home, 'S0', 'held')).reasons[0]).toMatch(/had 3 images, which were removed, and now has 1/)
})

test('only listed callers get in, and a damaged rules file leaves the last rules in force', async () => {
  const callers = ['CT1@127.0.0.0/30', 'CT2@127.0.0.9', 'CT3']
  const { home, port, node, options } = await start({ callers })
  const echoes = (ae: string, ...more: string[]) => dcmtk('echoscu', port, [], '-aet', ae, ...more)
  const answers = await Promise.all(['CT1', 'CT2', 'CT3', 'CT4'].map((ae) => echoes(ae)))
  expect(answers.map(({ ok }) => ok)).toEqual([true, false, true, false])
  expect(answers[1].output).toMatch(/Calling AE Title Not Recognized/)
  expect((await echoes('CT1', '-aec', 'OTHER')).output).toMatch(/Called AE Title Not Recognized/)
  expect(node.troubles).toContain('CT4@127.0.0.1 was turned away: it is not in the list of callers.')

  const path = join(home, 'rules.json')
  writeFileSync(path, readFileSync(path, 'utf8').slice(0, -9))
  node.tick()
  expect(node.troubles[0]).toMatch(/rules.json cannot be used.*earlier rules apply/)
  expect((await echoes('CT4')).ok).toBe(false)

  await expect(startNode(options)).rejects.toThrow(/Another Sinoptic is receiving/)
  writeRules(home, {})
  // It refuses before it binds, and the folder is claimed besides.
  const open = { ...options, file: new RulesFile(), bind: '0.0.0.0' }
  await expect(startNode(open)).rejects.toThrow(/needs a list of callers/)
})

test('over TLS it takes only a caller whose certificate it trusts', async () => {
  const [ours, scanner, stranger] = ['node', 'scanner', 'stranger'].map((name) => makeCertificate(shared(), name))
  const { port } = await start({}, { tls: { ...ours, caFile: scanner.certFile } })
  const as = ({ keyFile, certFile }) => ['+tls', keyFile, certFile, '+cf', ours.certFile]
  const sends = await Promise.all([as(scanner), as(stranger), []].map((tls) => storescu(port, enhanced, ...tls)))
  expect(sends.map(({ stored }) => stored)).toEqual([1, 0, 0])
})
