import { mkdirSync, rmSync } from 'node:fs'
import { basename, join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { InputError } from '../../core/base/errors'
import { claim } from '../files/claim'
import { tidyAway } from '../files/locks'
import { holdsResult } from '../files/whole-folder'
import { counted, joined } from '../shared/wording'
import { fingerprint } from './fingerprint'
import { faultOf, faultPath, isDone, readPlan, writePlan, type Plan, type Step } from './plan'
import { cancel, queued, submit, type QueuedJob } from './slurm'

// Slurm does the scheduling. What is done is read from the disk and what still runs from Slurm, so nothing is lost
// if this process ends.

const MAX_TRIES = 3
/** Milliseconds between looks at the queue. They grow, since a busy controller should not be asked often. */
const PAUSE = { first: 500, most: 15_000 }
/** A controller that is restarted misses a few questions. */
const MAX_UNANSWERED = 5

export interface ClusterJob {
  readonly plan: Plan
  /** The shared folder for its work. */
  readonly folder: string
  /** Runs a step of the plan in the folder that it starts in. */
  readonly command: readonly string[]
  readonly sbatch: readonly string[]
  readonly tell: (sentence: string) => void
}

const nameOf = ({ folder }: ClusterJob) => `sinoptic-${fingerprint(basename(folder)).slice(0, 8)}`

const unfinished = ({ plan, folder }: ClusterJob): number[] =>
  plan.tasks.flatMap((task, index) => (isDone(folder, task) ? [] : index + 1))

const titleOf = ({ plan }: ClusterJob, step: Step) => (step === 'merge' ? 'The merge' : plan.tasks[step - 1].title)

/** The merge is left out where it could not succeed. */
async function submitSteps(job: ClusterJob, indices: readonly number[]): Promise<void> {
  const { folder, command, sbatch, tell } = job
  const common = { name: nameOf(job), folder, command, options: sbatch }
  const array = indices.length > 0 ? await submit({ ...common, indices }) : undefined
  if (array) tell(`Submitted ${counted(indices.length, 'task')} as Slurm job ${array}.`)
  if (unfinished(job).some((index) => !indices.includes(index))) return
  const merge = await submit({ ...common, command: [...command, '--merge'], after: array })
  tell(`Submitted the merge as Slurm job ${merge}.`)
}

function progressOf(job: ClusterJob, queue: readonly QueuedJob[]): string {
  const tasks = queue.filter(({ index }) => index !== undefined)
  if (tasks.length === 0) return queue[0].pending ? 'The merge is waiting' : 'Merging'
  const waiting = tasks.filter(({ pending }) => pending)
  const [running, total] = [tasks.length - waiting.length, job.plan.tasks.length]
  const reason = waiting.find((one) => one.reason !== 'None')?.reason
  return joined(
    `${total - unfinished(job).length} of ${total} done`,
    running > 0 && `${running} running`,
    waiting.length > 0 && `${waiting.length} waiting${reason ? ` (${reason})` : ''}`,
  )
}

async function untilIdle(job: ClusterJob): Promise<void> {
  let [shown, unanswered] = ['', 0]
  for (let pause = PAUSE.first; ; pause = Math.min(1.1 * pause, PAUSE.most)) {
    await sleep(pause)
    const queue = await queued(nameOf(job)).catch((error: unknown) => {
      if (++unanswered === MAX_UNANSWERED) throw error
    })
    if (!queue) continue
    unanswered = 0
    if (queue.length === 0) return
    const [first] = queue
    // Slurm may take minutes to drop a merge whose tasks have failed.
    if (queue.length === 1 && first.index === undefined && first.pending && unfinished(job).length > 0) {
      await cancel(first.id)
      continue
    }
    const progress = progressOf(job, queue)
    if (progress !== shown) job.tell((shown = progress))
  }
}

function failure(job: ClusterJob, steps: readonly Step[]): InputError {
  const { plan, folder } = job
  const causes = steps.map((step) => {
    const killed = `It was stopped ${MAX_TRIES} times, perhaps for its time or memory. See ${join(folder, `${step}.log`)}.`
    return `${titleOf(job, step)}: ${faultOf(folder, step) ?? killed}`
  })
  const total = plan.tasks.length
  const kept = `${total - unfinished(job).length} of ${counted(total, 'task')} succeeded.`
  return new InputError(
    [`${kept} Mend the rest and run the command again: it submits only what is missing.`, ...causes].join('\n'),
  )
}

async function see(job: ClusterJob, isQueued: boolean): Promise<void> {
  const { plan, folder, tell } = job
  if (isQueued) {
    if (fingerprint(readPlan(folder)) !== fingerprint(JSON.parse(JSON.stringify(plan))))
      throw new InputError(`Slurm is making another result there. Let it end, or run "scancel --name=${nameOf(job)}".`)
    tell('Slurm is still working on this job.')
  } else {
    writePlan(folder, plan)
    for (const step of [...unfinished(job), 'merge' as const]) rmSync(faultPath(folder, step), { force: true })
    await submitSteps(job, unfinished(job))
  }
  tell(`The job goes on if you press Ctrl+C, and the same command follows it again. Its work is in ${folder}.`)
  for (let tries = 1; ; tries++) {
    await untilIdle(job)
    if (holdsResult(plan.merge.out)) return
    const tasks = unfinished(job)
    const failed: Step[] = tasks.length > 0 ? tasks : ['merge']
    const killed = failed.filter((step) => faultOf(folder, step) === undefined)
    if (killed.length === 0 || tries === MAX_TRIES) throw failure(job, failed)
    for (const step of killed) tell(`${titleOf(job, step)} was stopped, and is submitted again.`)
    await submitSteps(
      job,
      killed.filter((step) => step !== 'merge'),
    )
  }
}

/** Submits what is not yet done or queued, and follows it until the result is there. */
export async function runOnSlurm(job: ClusterJob): Promise<void> {
  const isQueued = (await queued(nameOf(job))).length > 0
  mkdirSync(job.folder, { recursive: true, mode: 0o700 })
  const release = claim(job.folder)
  if (!release) throw new InputError('Another Sinoptic is following this job. Let it end first.')
  await see(job, isQueued).finally(release)
  tidyAway(job.folder)
}
