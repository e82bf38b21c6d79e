import { existsSync } from 'node:fs'
import { writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import * as z from 'zod'
import { InputError } from '../../core/base/errors'
import { listed } from '../../core/base/names'
import { range } from '../../core/base/numbers'
import type { PartResult } from '../../core/data/result/result'
import { version } from '../../package.json'
import { readStored } from '../settings/stored-json'
import { keepResult, loadResult } from '../workspace/kept-result'
import { recordText } from '../workspace/workspace'
import { fingerprint } from './fingerprint'

// A part's folder is a result like any other. Its hidden folder holds what `merge` reads: the exact values, which
// DICOM would round, and the patient, whom the other formats would lose.

const KEPT = '.part'

const SHARED = {
  version: 'were made by different versions of Sinoptic',
  data: 'were made from different data',
  origin: 'belong to different patients or studies',
  count: 'come from different numbers of parts',
  recipe: 'were made with different methods, settings or grids',
} as const

const schema = z.object({
  /** What all parts of a job have in common. */
  job: z.record(z.enum(Object.keys(SHARED) as (keyof typeof SHARED)[]), z.string()),
  task: z.string(),
  seriesDescription: z.string().optional(),
  seriesNumber: z.int().optional(),
})

const PART_FILE = { name: 'part.json', format: 'sinoptic-part/1', schema }

/** What the whole is to be called. */
export type Naming = Omit<z.infer<typeof schema>, 'job'>

/** `data` tells this job's input from any other. */
export async function keepPart(result: PartResult, data: string, naming: Naming, folder: string): Promise<void> {
  const { part, report, maps, origin } = result
  const { method, settings, geometry, beams } = report
  const kinds = maps.map(({ name, unit, axes }) => [name, unit, axes])
  const { whole, scale, memoryMiB } = part
  const recipe = fingerprint(method, Object.entries(settings).sort(), geometry, beams, kinds, whole, scale, memoryMiB)
  const job = { version, data, origin: fingerprint(origin), count: String(part.count), recipe }
  await keepResult(result, join(folder, KEPT))
  await writeFile(join(folder, KEPT, PART_FILE.name), recordText(PART_FILE, { job, ...naming }))
}

function loadPart(folder: string) {
  if (!existsSync(folder)) throw new InputError(`There is no folder ${folder}.`)
  const kept = join(folder, KEPT)
  const note = existsSync(kept) && readStored({ ...PART_FILE, empty: undefined }, kept)
  if (!note)
    throw new InputError(`${folder} is not a part. Give the whole folders that "reconstruct --part K/N" has made.`)
  return { folder, ...note, result: loadResult(kept, 0) as PartResult }
}

/** All of one job's parts, in order. */
export function loadParts(folders: readonly string[]): { parts: PartResult[]; naming: Naming } {
  const loaded = folders.map(loadPart)
  const [first] = loaded
  for (const { folder, job } of loaded) {
    const unlike = Object.entries(SHARED).find(([key]) => job[key as 'data'] !== first.job[key as 'data'])
    if (unlike) throw new InputError(`${first.folder} and ${folder} are not parts of one job: they ${unlike[1]}.`)
  }
  const { count } = first.result.part
  const found = range(count).map((k) => loaded.filter(({ result }) => result.part.index === k + 1))
  const twice = found.find(({ length }) => length > 1)
  if (twice) {
    const [one, other] = twice
    throw new InputError(
      `${one.folder} and ${other.folder} are both part ${one.result.part.index}. Give each part once.`,
    )
  }
  const missing = found.flatMap(({ length }, k) => (length === 0 ? String(k + 1) : []))
  if (missing.length > 0) {
    const which = missing.length > 1 ? `Parts ${listed(missing)} of ${count} are` : `Part ${missing[0]} of ${count} is`
    throw new InputError(`${which} missing. Give all ${count} parts.`)
  }
  const [[{ task, seriesDescription, seriesNumber }]] = found
  return { parts: found.map(([{ result }]) => result), naming: { task, seriesDescription, seriesNumber } }
}
