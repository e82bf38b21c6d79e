import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import * as z from 'zod'
import { writeDurably } from '../files/write-durably'
import { readStored } from '../settings/stored-json'
import { recordText } from '../workspace/workspace'

// What a job on a cluster is to do lies in a folder that all nodes share, with its tasks' results and logs.

const options = z.record(z.string(), z.unknown())

const schema = z.object({
  /** Where the command was given, which its relative paths start from. */
  start: z.string(),
  tasks: z.array(
    z.object({
      title: z.string(),
      /** It follows from all that decides the task's result, so one that is found under it can be used. */
      key: z.string().regex(/^[\da-f]+$/),
      input: z.string(),
      options,
      /** For a scan of a list: its folder in the result. */
      name: z.string().optional(),
    }),
  ),
  merge: options.and(z.object({ out: z.string() })),
})

export type Plan = z.infer<typeof schema>

export type Task = Plan['tasks'][number]

const PLAN_FILE = { name: 'plan.json', format: 'sinoptic-slurm-plan/1', schema }

export const readPlan = (folder: string): Plan | undefined =>
  readStored<Plan | undefined>({ ...PLAN_FILE, empty: undefined }, folder)

export const writePlan = (folder: string, plan: Plan): void =>
  writeDurably(join(folder, PLAN_FILE.name), recordText(PLAN_FILE, plan))

/** A task's number from 1, or the last step. */
export type Step = number | 'merge'

export const resultOf = (folder: string, { key }: Task): string => join(folder, key)

export const isDone = (folder: string, task: Task): boolean => existsSync(resultOf(folder, task))

/** A step that fails by itself says why here. One that is killed cannot, and is worth another try. */
export const faultPath = (folder: string, step: Step): string => join(folder, `${step}.fault`)

export const faultOf = (folder: string, step: Step): string | undefined =>
  existsSync(faultPath(folder, step)) ? readFileSync(faultPath(folder, step), 'utf8') : undefined
