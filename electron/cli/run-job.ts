import { Device } from '../../core/device/device'
import type { DeviceChoice, JobProgress } from '../../core/job'
import type { Result } from '../../core/result/result'
import { openBackend } from '../engine/open-backend'

/** Milliseconds between lines. A terminal rewrites one line; a log gets a new one now and then. */
const INTERVAL = process.stderr.isTTY ? 200 : 10_000

function describe({ done, total, cost, secondsLeft }: JobProgress): string {
  const parts = [`${Math.floor((100 * done) / total)}%`]
  if (cost.length > 0) parts.push(`iteration ${cost.length}, cost ${cost.at(-1)!.toPrecision(5)}`)
  if (secondsLeft !== undefined) parts.push(`${Math.ceil(secondsLeft)} s left`)
  return parts.join(', ')
}

/** Runs a job on the chosen device, with its progress on standard error. */
export async function runJob(
  choice: DeviceChoice,
  start: (device: Device) => AsyncGenerator<JobProgress, Result>,
): Promise<Result> {
  const backend = await openBackend(choice)
  const clearLine = process.stderr.isTTY ? '\r\x1b[K' : ''
  try {
    const job = start(new Device(backend))
    for (let shownAt = Date.now(); ;) {
      const step = await job.next()
      if (step.done) return step.value
      if (Date.now() - shownAt < INTERVAL) continue
      shownAt = Date.now()
      process.stderr.write(`${clearLine}${describe(step.value)}${clearLine ? '' : '\n'}`)
    }
  } finally {
    process.stderr.write(clearLine)
    await backend.close()
  }
}
