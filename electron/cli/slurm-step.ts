import { constants, cp } from 'node:fs/promises'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { InputError, messageOf, UsageError } from '../../core/base/errors'
import { faultPath, isDone, readPlan, resultOf, type Plan, type Step, type Task } from '../cluster/plan'
import { liveClaims } from '../files/claim'
import { renamePatiently, tidyAway } from '../files/locks'
import { discardHalfWritten, holdsResult, workFolderFor, writeWholeFolder } from '../files/whole-folder'
import { writeDurably } from '../files/write-durably'
import { loadUserMaterials } from '../settings/user-materials'
import { merge } from './merge'
import type { OutputOptions } from './output-options'
import { reconstructHere, type Options } from './reconstruct-order'

// What a node of the cluster runs. Slurm may run a step twice, so each first looks whether it is done.

async function runTask(folder: string, task: Task): Promise<void> {
  // A protocol's outputs appear one by one, and the task's result must appear whole.
  const out = `${resultOf(folder, task)}-unfinished`
  // A try that was killed on another node holds its checkpoint until its claim lapses.
  while (liveClaims(await workFolderFor(out)).length > 0) await sleep(5000)
  if (isDone(folder, task)) return
  tidyAway(out)
  await reconstructHere(task.input, { ...(task.options as unknown as Options), out })
  renamePatiently(out, resultOf(folder, task))
}

async function runMerge(folder: string, { tasks, merge: options }: Plan): Promise<void> {
  if (holdsResult(options.out)) return
  await discardHalfWritten(options.out)
  const results = tasks.map((task) => resultOf(folder, task))
  if (tasks[0].name === undefined) await merge(results, options as unknown as OutputOptions)
  else {
    // They are copied, so that a merge that is killed loses none.
    await writeWholeFolder(options.out, async (staging) => {
      for (const [i, { name = '' }] of tasks.entries())
        await cp(results[i], join(staging, name), { recursive: true, mode: constants.COPYFILE_FICLONE })
    })
  }
  // It holds the patients' data, and nobody may be following the job.
  tidyAway(folder)
}

export async function runStep(folder: string, options: { merge?: boolean }): Promise<void> {
  const { SLURM_ARRAY_TASK_ID, SLURM_CPUS_ON_NODE } = process.env
  const step: Step = options.merge ? 'merge' : Number(SLURM_ARRAY_TASK_ID)
  const plan = readPlan(folder)
  if (!plan) throw new InputError(`This node finds no job in ${folder}. Choose an --out that all nodes share.`)
  if (step !== 'merge' && !plan.tasks[step - 1]) throw new UsageError('Only Slurm runs this command.')
  // Not every cluster keeps a job to the cores that it was given.
  if (SLURM_CPUS_ON_NODE) process.env.SINOPTIC_THREADS ??= SLURM_CPUS_ON_NODE
  try {
    process.chdir(plan.start)
    loadUserMaterials()
    await (step === 'merge' ? runMerge(folder, plan) : runTask(folder, plan.tasks[step - 1]))
  } catch (error) {
    writeDurably(faultPath(folder, step), messageOf(error))
    throw error
  }
}
