import type { JobProgress } from '../../core/data/job'
import type { Result } from '../../core/data/result/result'
import type { JobSteps } from '../../core/engine/checkpoints/resumable'

/** Milliseconds between lines. A terminal rewrites one line; a log gets a new one now and then. */
const INTERVAL = process.stderr.isTTY ? 200 : 10_000
const CLEAR_LINE = process.stderr.isTTY ? '\r\x1b[K' : ''

function describe({ done, total, cost, secondsLeft, resuming }: JobProgress): string {
  if (resuming) return 'Checking the data against the checkpoint'
  const parts = [`${Math.floor((100 * done) / total)}%`]
  if (cost.length > 0) parts.push(`iteration ${cost.length}, cost ${cost.at(-1)!.toPrecision(5)}`)
  if (secondsLeft !== undefined) parts.push(`${Math.ceil(secondsLeft)} s left`)
  return parts.join(', ')
}

/** Runs a job to its end, with its progress on standard error. */
export async function showProgress(job: JobSteps): Promise<Result> {
  try {
    for (let shownAt = Date.now(); ;) {
      const step = await job.next()
      if (step.done) return step.value
      if (Date.now() - shownAt < INTERVAL) continue
      shownAt = Date.now()
      process.stderr.write(`${CLEAR_LINE}${describe(step.value)}${CLEAR_LINE ? '' : '\n'}`)
    }
  } finally {
    process.stderr.write(CLEAR_LINE)
  }
}

/** A line of its own, between those of progress. */
export const tell = (sentence: string): void => console.error(CLEAR_LINE + sentence)
