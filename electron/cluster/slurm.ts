import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { userInfo } from 'node:os'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { InputError } from '../../core/base/errors'
import { writeDurably } from '../files/write-durably'

// Slurm's own commands. No shell comes between: the batch script is this one text, and all else travels as arguments.

const SCRIPT = '#!/bin/sh\nexec "$@" >>"${SLURM_ARRAY_TASK_ID:-merge}.log" 2>&1\n'

/**
 * Slurm adds to the script's log why it has stopped a job. It reads patterns into that path, even into a relative
 * one's folder, and has no way to take a backslash beside a pattern.
 */
const logPattern = (folder: string, step: string) =>
  folder.includes('\\') ? '/dev/null' : join(folder.replaceAll('%', '%%'), `${step}.log`)

async function call(program: string, args: readonly string[]): Promise<string> {
  // These would change what squeue lists, or make sbatch wait.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^SQUEUE_|^SBATCH_WAIT$/.test(name)))
  const child = spawn(program, args, { env, stdio: ['ignore', 'pipe', 'pipe'] })
  const [[status], answer, complaint] = await Promise.all([
    once(child, 'close').catch(() => {
      throw new InputError(`Slurm’s ${program} was not found. Run this on the cluster’s login node.`)
    }),
    text(child.stdout),
    text(child.stderr),
  ])
  if (status !== 0) throw new InputError(`Slurm’s ${program} failed: ${complaint.trim()}`)
  return answer
}

export interface Submission {
  readonly name: string
  /** Where it starts. It logs there to N.log as task N of an array, and else to merge.log. */
  readonly folder: string
  readonly command: readonly string[]
  /** The user's, such as --partition=short. */
  readonly options: readonly string[]
  /** Makes it a job array. */
  readonly indices?: readonly number[]
  /** The job that must succeed first. */
  readonly after?: string
}

/** 1, 2, 3 and 7 are "1-3,7". */
const asRanges = (indices: readonly number[]): string =>
  indices
    .map((index, i) => (indices[i - 1] !== index - 1 ? `,${index}` : indices[i + 1] !== index + 1 ? `-${index}` : ''))
    .join('')
    .slice(1)

/** Gives the job's id. */
export async function submit({ name, folder, command, options, indices, after }: Submission): Promise<string> {
  const own = [
    ...['--parsable', `--job-name=${name}`, `--chdir=${folder}`],
    ...[`--output=${logPattern(folder, indices ? '%a' : 'merge')}`, '--open-mode=append'],
    ...(indices ? [`--array=${asRanges(indices)}`] : []),
    ...(after ? [`--dependency=afterok:${after}`, '--kill-on-invalid-dep=yes'] : []),
  ]
  const script = join(folder, 'run.sh')
  writeDurably(script, SCRIPT)
  const answer = await call('sbatch', [...options, ...own, script, ...command])
  const [id] = /^\d+(?=;|$)/m.exec(answer) ?? []
  if (!id) throw new InputError(`Slurm’s sbatch gave no job number: ${answer.trim()}`)
  return id
}

export interface QueuedJob {
  readonly id: string
  /** Absent from a job that is no task of an array. */
  readonly index?: number
  readonly pending: boolean
  /** Why it waits, in Slurm's words. */
  readonly reason: string
}

/** This user's unfinished jobs of one name. */
export async function queued(name: string): Promise<QueuedJob[]> {
  const which = ['--all', '--array', `--user=${userInfo().uid}`, `--name=${name}`]
  const lines = await call('squeue', [...which, '--noheader', '--format=%F|%K|%T|%r'])
  return [...lines.matchAll(/^(\d+)\|(.*?)\|(\w+)\|(.*)$/gm)].map(([, id, index, state, reason]) => ({
    ...{ id, reason, pending: state === 'PENDING' },
    index: /^\d+$/.test(index) ? Number(index) : undefined,
  }))
}

export const cancel = (id: string): Promise<string> => call('scancel', ['--quiet', id])
