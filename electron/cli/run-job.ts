import type { Device } from '../../core/device/device'
import type { DeviceChoice, JobProgress, Recipe } from '../../core/job'
import type { JobSteps } from '../../core/large/resumable'
import type { Result } from '../../core/result/result'
import { JobFolder } from '../engine/job-folder'
import { openBackend, withWarningsOf } from '../engine/open-backend'
import { discardHalfWritten, workFolderFor } from '../engine/whole-folder'
import { deliver, type OutputOptions } from './output-options'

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

async function showProgress(job: JobSteps): Promise<Result> {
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

/** Runs a job on the chosen device, or resumes it, with its progress on standard error. Then writes its result. */
export async function runJob(
  options: OutputOptions & { readonly device: DeviceChoice },
  recipe: Partial<Recipe>,
  start: (device: Device) => JobSteps,
): Promise<void> {
  using folder = new JobFolder(await workFolderFor(options.out), (sentence) => console.error(CLEAR_LINE + sentence))
  if (folder.inherited) await discardHalfWritten(options.out)
  const backend = await openBackend(options.device)
  const result = await showProgress(folder.run(backend, recipe, start)).finally(() => backend.close())
  await deliver(withWarningsOf(backend, result), options)
  folder.remove()
}
