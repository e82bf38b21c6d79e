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

const [IMAGES, PER_SERIES, SENDERS, RUNS] = [2000, 50, 4, 3]
const [KILLED_SERIES, KILLS] = [6, 20]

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

/** The sender repeats a series until it is acknowledged, as a scanner does. */
async function killedOften(home: string, series: string[][]) {
  const archive = await startStorescp(`${home}-archive`)
  const to = `dicom://SINOPTIC@127.0.0.1:${archive.port}`
  writeRules(home, { rules: [{ name: 'All', protocol: 'View as it is', to }] })
  const [random, unsent] = [seededRandom(1), [...series]]
  const isDone = () => unsent.length === 0 && received(home).every(({ stage, fresh }) => stage === 'sent' && !fresh)
  const stages: string[] = []
  for (let kills = 0; kills <= KILLS && !isDone(); kills++) {
    const node = await startReceive(home)
    const sending = unsent.length > 0 && storescu(node.port, unsent[0])
    if (kills < KILLS) await sleep(3000 * random() ** 2)
    else {
      for (const files of unsent.splice(1)) await storescu(node.port, files)
      if ((await sending)?.ok) unsent.shift()
      for (const end = Date.now() + 300_000; !isDone() && Date.now() < end;) await sleep(200)
    }
    await node.kill()
    if ((await sending)?.ok) unsent.shift()
    stages.push(...new Set(received(home).map(({ stage, unfinished }) => (unfinished ? 'receiving' : stage))))
  }
  await archive.kill()
  const paths = readdirSync(`${home}-archive`).map((name) => join(`${home}-archive`, name))
  // (0020,000E) in Explicit VR Little Endian.
  const seriesOf = (path: string) => /\x20\0\x0e\0UI..([\d.]+)/s.exec(readFileSync(path, 'latin1'))[1] // eslint-disable-line no-control-regex
  const during = ['receiving', 'computing', 'sending'].map((stage) => stages.filter((one) => one === stage).length)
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

export async function receiving() {
  using folder = temporaryFolder()
  if (!installed('storescp') || !writeSeries(folder.path, IMAGES, PER_SERIES))
    return console.log('\nReceiving is skipped. It needs dcmtk and python3-pydicom.')
  execFileSync('sync')
  const files = range(IMAGES).map((z) => join(folder.path, 'series', `${z}.dcm`))
  await rates(folder.path, files.slice(0, IMAGES / 4))
  await fourSenders(join(folder.path, 'four'), files)
  const series = range(KILLED_SERIES).map((at) => files.slice(at * PER_SERIES, (at + 1) * PER_SERIES))
  await killedOften(join(folder.path, 'killed'), series)
}
