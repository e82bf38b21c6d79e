import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { setTimeout as sleep } from 'node:timers/promises'
import { range } from '../../core/base/numbers'
import { built } from '../../electron/files/paths'
import { ctSeries } from './dicom-series'

// Shared with the benchmark, so nothing here uses vitest.

export function writeRules(home: string, content: object) {
  mkdirSync(home, { recursive: true })
  writeFileSync(join(home, 'rules.json'), JSON.stringify({ format: 'sinoptic-rules/1', quietSeconds: 0.5, ...content }))
}

/** `sinoptic receive` with its settings and rules in `home`. The caller kills it. */
export async function startReceive(home: string, port = 0, ...options: string[]) {
  const child = spawn(process.execPath, [built('sinoptic.cjs'), 'receive', '--port', String(port), ...options], {
    env: { ...process.env, SINOPTIC_HOME: home, SINOPTIC_THREADS: '1' },
  })
  let log = ''
  child.stderr.on('data', (text) => (log += text))
  const ended = once(child, 'close')
  const [line] = await Promise.race([once(createInterface(child.stdout), 'line'), ended])
  if (typeof line !== 'string') throw new Error(log)
  return {
    line,
    pid: child.pid,
    port: Number(line.split(':').at(-1)),
    log: () => log,
    kill: () => (child.kill('SIGKILL'), ended),
  }
}

/** Runs one of DCMTK's callers against a port on loopback, and never rejects. */
export function dcmtk(program: string, port: number, files: string[] = [], ...options: string[]) {
  const args = ['-v', '-aec', 'SINOPTIC', ...options, '127.0.0.1', String(port), ...files]
  return new Promise<{ ok: boolean; output: string; stored: number }>((resolve) =>
    execFile(program, args, { env: { ...process.env, TCP_NODELAY: '1' }, maxBuffer: 2 ** 26 }, (error, out, err) => {
      const output = out + err
      resolve({ ok: !error, output, stored: output.split('Store Response (Success)').length - 1 })
    }),
  )
}

export const storescu = (port: number, files: string[], ...options: string[]) =>
  dcmtk('storescu', port, files, ...options)

const namesIn = (folder: string) => (existsSync(folder) ? readdirSync(folder) : [])

/** The node's records and image files, read without the code under test. */
export function received(home: string) {
  const root = join(home, 'receiving', 'series')
  return namesIn(root).flatMap((id) => {
    const [record, images] = ['series.json', 'images'].map((name) => join(root, id, name))
    const files = namesIn(images).flatMap((name) => (name.endsWith('.dcm') ? join(images, name) : []))
    return existsSync(record) ? { ...JSON.parse(readFileSync(record, 'utf8')), files } : []
  })
}

export const auditOf = (home: string) =>
  namesIn(join(home, 'receiving', 'audit'))
    .flatMap((name) => readFileSync(join(home, 'receiving', 'audit', name), 'utf8').split('\n'))
    .flatMap((line) => (line ? JSON.parse(line) : []))

/** Waits until the record of the series with this description is at rest at a stage, and passes a further test. */
export async function reached(home: string, description: string, stage: string, passes = (record) => Boolean(record)) {
  const end = Date.now() + 120_000
  for (;;) {
    const record = received(home).find(({ facts }) => facts.seriesDescription === description)
    if (record?.stage === stage && !record.fresh && passes(record)) return record
    if (Date.now() > end) throw new Error(`"${description}" is not ${stage}: ${JSON.stringify(record)}`)
    await sleep(10)
  }
}

let made = 0

/** For `writeDicom`: small CT slices, as a series of their own in the study of patient P1. */
export function seriesCalled(parent: string, description: string, count: number, changes = {}) {
  const folder = join(parent, `series-${++made}`)
  mkdirSync(folder, { recursive: true })
  const own = { SeriesDescription: description, SeriesInstanceUID: `1.2.3.7.${made}`, SliceThickness: 2 }
  const depths = range(count).map((z) => 2 * z)
  return ctSeries(folder, depths, { ...own, StationName: 'CT1', ConvolutionKernel: 'B30f', ...changes })
}

export const pathsOf = (series: { path: string }[]) => series.map(({ path }) => path)

/** The description and the number of images of each series in an Orthanc. */
export async function seriesIn({ rest }: { rest: string }): Promise<[string, number][]> {
  const series = await (await fetch(`${rest}/series?expand`)).json()
  return series.map(({ MainDicomTags, Instances }) => [MainDicomTags.SeriesDescription, Instances.length]).sort()
}
