import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs'
import { basename, dirname, join, parse, resolve } from 'node:path'
import { InputError, messageOf, UsageError } from '../../core/base/errors'
import { range } from '../../core/base/numbers'
import { fileNames } from '../../core/data/result/file-names'
import { slicesOfPart } from '../../core/engine/parts/divide'
import { version } from '../../package.json'
import { dataFingerprint, fingerprint } from '../cluster/fingerprint'
import { runOnSlurm } from '../cluster/follow'
import type { Plan, Task } from '../cluster/plan'
import { originOf } from '../engine/open-reconstruction'
import { workFolderFor } from '../files/whole-folder'
import { tell } from './progress'
import { checkParts, withOrder, type Options, type Order } from './reconstruct-order'
import { warn } from './warn'

export interface SlurmOptions extends Options {
  readonly slurm?: boolean
  readonly parts?: number
  readonly sbatch?: string[]
}

/** It changes with the input or the recipe, so that no earlier task's result is taken for this one's. */
async function orderKey(input: string, { opened, recipes, filing }: Order): Promise<string> {
  const file = statSync(input, { throwIfNoEntry: false })
  const described = 'scan' in opened.input && [
    opened.input.scan.geometry,
    opened.input.scan.channels.map(({ beam, angles }) => [beam, angles]),
  ]
  const data = [
    resolve(input),
    file?.isFile() && file.mtimeMs,
    await dataFingerprint(opened),
    described,
    originOf(opened),
  ]
  return fingerprint(version, data, [...recipes], filing)
}

/** The merge gives the result its form, so parts that are done serve for any. */
function partsOf(input: string, count: number, options: Options): Promise<Task[]> {
  const { format, deidentify, seriesDescription, seriesNumber, ...job } = options
  return withOrder(input, options, async (order) => {
    checkParts(order)
    if ('series' in order.opened.input) slicesOfPart(order.opened.input.series.grid.size[2], { index: 1, count })
    const key = await orderKey(input, order)
    return range(count).map((k) => {
      const own = { ...job, filing: order.filing, format: 'npy', part: { index: k + 1, count } }
      return { title: `Part ${k + 1}`, key: fingerprint(key, own), input, options: own }
    })
  })
}

/** Its folder's name, since every scan file may be called scan.json. */
function scanName(input: string): string {
  const path = resolve(input)
  if (/^scan\.json$/i.test(basename(path))) return basename(dirname(path))
  return statSync(path, { throwIfNoEntry: false })?.isFile() ? parse(path).name : basename(path)
}

async function scansOf(inputs: readonly string[], options: Options): Promise<Task[]> {
  const names = fileNames(inputs.map((input, i) => (options.deidentify ? `scan-${i + 1}` : scanName(input))))
  const tasks: Task[] = []
  if (inputs.length > 1) tell(`Checking ${inputs.length} scans.`)
  for (const [i, input] of inputs.entries()) {
    const task = await withOrder(input, options, async (order) => {
      const own = { ...options, filing: order.filing }
      return { key: fingerprint(await orderKey(input, order), order.outputs, own), options: own }
    }).catch((error: unknown) => {
      throw error instanceof UsageError ? error : new InputError(`Nothing was submitted. ${input}: ${messageOf(error)}`)
    })
    if (tasks.some(({ key }) => key === task.key)) throw new UsageError(`${input} is in the list twice.`)
    tasks.push({ title: input, ...task, input, name: inputs.length > 1 ? names[i] : '' })
  }
  return tasks
}

/** Those of a result, or of each result below a folder. */
function warningsIn(folder: string, lead = ''): string[] {
  const report = join(folder, 'report.json')
  if (existsSync(report))
    return (JSON.parse(readFileSync(report, 'utf8')) as { warnings: string[] }).warnings.map((text) => lead + text)
  const inner = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isDirectory())
  return inner.flatMap(({ name }) => warningsIn(join(folder, name), `${lead}${name}: `))
}

/** Everything is checked here first, so that no mistake has to wait in the queue. */
export async function reconstructOnSlurm(inputs: readonly string[], given: SlurmOptions): Promise<void> {
  const { slurm, parts, sbatch = [], ...options } = given
  if (options.part) throw new UsageError('--slurm makes every part. Give --parts N in place of --part.')
  if (inputs.length > 1 && parts) throw new UsageError('Each scan of a list is one task. Leave out --parts.')
  if (inputs.length > 1 && options.worklist)
    throw new UsageError('An entry of the worklist belongs to one scan. Give each scan a command of its own.')
  const tasks = await (parts ? partsOf(inputs[0], parts, options) : scansOf(inputs, options))
  const { out, format, deidentify, seriesDescription, seriesNumber } = options
  const merge = { format, deidentify, seriesDescription, seriesNumber, out: resolve(out) }
  const plan: Plan = { start: process.cwd(), tasks, merge }
  const folder = await workFolderFor(out, 'slurm')
  await runOnSlurm({ plan, folder, command: [process.execPath, process.argv[1], 'slurm-step', folder], sbatch, tell })
  warn(warningsIn(out))
  console.log(out)
}
