import { spawnSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { rounded } from '../../core/base/numbers'
import { Device } from '../../core/device/device'
import { openBackend } from '../../electron/engine/open-backend'
import { built } from '../../electron/files/paths'

export const SINOPTIC = [process.execPath, built('sinoptic.cjs')]

export const installed = (program: string) => spawnSync('which', [program]).status === 0

export function temporaryFolder() {
  const path = mkdtempSync(join(tmpdir(), 'sinoptic-bench-'))
  return { path, [Symbol.dispose]: () => rmSync(path, { recursive: true, force: true }) }
}

/** Runs a whole command. Peak memory comes from GNU time, and is NaN without it. */
export function measureCommand(command: string[], cwd: string) {
  const log = join(cwd, 'peak-memory')
  const timed = process.platform === 'linux' && installed('/usr/bin/time')
  const [program, ...args] = timed ? ['/usr/bin/time', '-f', '%M', '-o', log, ...command] : command
  const start = performance.now()
  const done = spawnSync(program, args, { cwd, encoding: 'utf8', maxBuffer: 2 ** 28 })
  const seconds = (performance.now() - start) / 1000
  if (done.status !== 0) throw new Error(`${command.join(' ')} failed: ${done.error ?? done.stderr}`)
  return { seconds, megabytes: timed ? (Number(readFileSync(log, 'utf8')) * 1024) / 1e6 : NaN }
}

export async function onCpu<T>(work: (device: Device) => Promise<T>): Promise<T> {
  const backend = await openBackend('cpu')
  return work(new Device(backend)).finally(() => backend.close())
}

/** The shortest of a few runs: other work on the machine only ever adds time. */
export async function bestSeconds(work: () => Promise<unknown>, runs = 3) {
  let best = Infinity
  for (let run = 0; run < runs; run++) {
    const start = performance.now()
    await work()
    best = Math.min(best, (performance.now() - start) / 1000)
  }
  return best
}

export const percent = (share: number) => `${rounded(100 * share, 2)}%`

export function printTable(title: string, rows: string[][]) {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)))
  console.log(`\n${title}`)
  for (const row of rows)
    console.log(
      `  ${row
        .map((cell, column) => cell.padEnd(widths[column]))
        .join('   ')
        .trimEnd()}`,
    )
}
