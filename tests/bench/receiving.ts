import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { groupBy } from '../../core/base/group-by'
import { range, sum } from '../../core/base/numbers'
import { seededRandom } from '../../core/base/random'
import { bodyOf } from '../electron/pacs/support'
import { dcmtk, received, startReceive, storescu, writeRules } from '../support/receiving'
import { writeSeries } from './dicom-import'
import { installed, printTable, temporaryFolder } from './measure'

const [SENDERS, RUNS] = [4, 3]
const [KILLED_SERIES, PER_SERIES, KILLS] = [6, 20, 9]
const STAGES = ['receiving', 'computing', 'sending']

/** It writes what it gets as it is, which is its quickest way, and does not wait for the disk. */
async function startStorescp(folder: string) {
  const probe = createServer().listen(0, '127.0.0.1')
  await once(probe, 'listening')
  const { port } = probe.address()
  await once(probe.close(), 'close')
  mkdirSync(folder)
  const env = { ...process.env, TCP_NODELAY: '1' }
  const child = spawn('storescp', ['--bit-preserving', '-od', folder, String(port)], { env, stdio: 'ignore' })
  while (!(await dcmtk('echoscu', port)).ok && child.exitCode === null) await sleep(50)
  return { port, kill: () => (child.kill(), once(child, 'close')) }
}

/** What the disk allows anyone who waits for it after each image. */
function flushedRate(folder: string, image: Buffer, count = 200) {
  mkdirSync(folder)
  const began = performance.now()
  for (const at of range(count)) writeFileSync(join(folder, String(at)), image, { flush: true })
  return (1000 * count) / (performance.now() - began)
}

async function rates(folder: string, files: string[]) {
  const servers = { 'sinoptic receive': startReceive, storescp: startStorescp }
  const best = [0, 0]
  for (let run = 0; run < RUNS; run++) {
    for (const [at, start] of Object.values(servers).entries()) {
      const home = join(folder, 'rate')
      const server = await start(home)
      const began = performance.now()
      const { stored } = await storescu(server.port, files)
      best[at] = Math.max(best[at], (1000 * stored) / (performance.now() - began))
      await server.kill()
      rmSync(home, { recursive: true })
      execFileSync('sync')
    }
  }
  printTable(`Receiving ${files.length} images of 512 x 512 from storescu (best of ${RUNS} runs)`, [
    ['', 'images a second', 'over storescp (at least 0.5)'],
    ...Object.keys(servers).map((name, at) => [name, best[at].toFixed(0), (best[at] / best[1]).toFixed(2)]),
    ['writing and flushing alone', flushedRate(join(folder, 'flushed'), readFileSync(files[0])).toFixed(0), ''],
  ])
}

async function fourSenders(home: string, files: string[]) {
  const node = await startReceive(home)
  const share = files.length / SENDERS
  const megabytes: number[] = []
  const look = () => megabytes.push((1024 * Number(execFileSync('ps', ['-o', 'rss=', String(node.pid)]))) / 1e6)
  const timer = setInterval(look, 100)
  await Promise.all(range(SENDERS).map((at) => storescu(node.port, files.slice(at * share, (at + 1) * share))))
  clearInterval(timer)
  await node.kill()
  const kept = received(home).flatMap((record) => record.files)
  const isIntact = (path: string) => bodyOf(path) === bodyOf(files[Number(path.split('.').at(-2))])
  const peakIn = (quarter: number) =>
    Math.max(...megabytes.filter((_, at) => Math.floor((4 * at) / megabytes.length) === quarter)).toFixed(0)
  printTable(`${SENDERS} senders at once`, [
    ['images sent', 'kept byte for byte', 'peak MB in each quarter of the time'],
    [String(files.length), String(kept.filter(isIntact).length), range(4).map(peakIn).join(', ')],
  ])
  rmSync(home, { recursive: true })
}

const isAtRest = ({ stage, fresh }) => !fresh && ['sent', 'held', 'failed', 'left'].includes(stage)

/** The sender repeats a series until it is acknowledged, as a scanner does. */
async function killedOften(home: string, series: string[][]) {
  const archive = await startStorescp(`${home}-archive`)
  const to = `dicom://SINOPTIC@127.0.0.1:${archive.port}`
  writeRules(home, { rules: [{ name: 'All', protocol: 'View as it is', to }] })
  const [random, unsent] = [seededRandom(1), [...series]]
  const stages: string[] = []
  const stagesNow = () => received(home).map(({ stage, unfinished }) => (unfinished ? 'receiving' : stage))
  for (let kills = 0; kills < KILLS; kills++) {
    const node = await startReceive(home)
    let isSending = unsent.length > 0
    const sending = isSending && storescu(node.port, unsent[0]).finally(() => (isSending = false))
    // It aims at each stage in turn, so that a slow computer meets them all too.
    const aim = STAGES[kills % STAGES.length]
    while (!stagesNow().includes(aim) && (isSending || (aim !== 'receiving' && !received(home).every(isAtRest))))
      await sleep(20)
    await sleep(600 * random() ** 2)
    await node.kill()
    if ((await sending)?.ok) unsent.shift()
    stages.push(...new Set(stagesNow()))
  }
  const node = await startReceive(home)
  for (const files of unsent) await storescu(node.port, files)
  while (!received(home).every(isAtRest)) await sleep(200)
  await node.kill()
  for (const { stage, reasons } of received(home)) if (stage !== 'sent') console.log(`Not sent: ${reasons.join(' ')}`)
  await archive.kill()
  const paths = readdirSync(`${home}-archive`).map((name) => join(`${home}-archive`, name))
  // (0020,000E) in Explicit VR Little Endian.
  const seriesOf = (path: string) => /\x20\0\x0e\0UI..([\d.]+)/s.exec(readFileSync(path, 'latin1'))[1] // eslint-disable-line no-control-regex
  const during = STAGES.map((stage) => stages.filter((one) => one === stage).length)
  printTable('Killed at random moments', [
    ['kills while receiving, computing, sending', 'series sent', 'arrived', 'images sent', 'arrived'],
    [
      during.join(', '),
      series.length,
      groupBy(paths, seriesOf).size,
      sum(series.map(({ length }) => length)),
      paths.length,
    ].map(String),
  ])
}

/** Nothing if a tool is missing. */
function imagesIn(folder: string, count: number, perSeries: number): string[] | void {
  if (!installed('storescp') || !writeSeries(folder, count, perSeries))
    return console.log('\nReceiving is skipped. It needs dcmtk and python3-pydicom.')
  execFileSync('sync')
  return range(count).map((z) => join(folder, 'series', `${z}.dcm`))
}

export async function receivingRate() {
  using folder = temporaryFolder()
  const files = imagesIn(folder.path, 500, 500)
  if (files) await rates(folder.path, files)
}

export async function receivingLoad() {
  using folder = temporaryFolder()
  const files = imagesIn(folder.path, 2000, 50)
  if (files) await fourSenders(join(folder.path, 'four'), files)
}

export async function receivingKills() {
  using folder = temporaryFolder()
  const files = imagesIn(folder.path, KILLED_SERIES * PER_SERIES, PER_SERIES)
  const seriesAt = (at: number) => files.slice(at * PER_SERIES, (at + 1) * PER_SERIES)
  if (files) await killedOften(join(folder.path, 'killed'), range(KILLED_SERIES).map(seriesAt))
}
