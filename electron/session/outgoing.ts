import { InputError } from '../../core/base/errors'
import { range } from '../../core/base/numbers'
import { seriesCount } from '../../core/data/result/frames'
import { freeSeriesNumber, type SeriesLabel } from '../../core/data/result/series-label'
import type { Filing } from '../shared/pacs-state'
import { descriptionOf, hasOriginals, numbersInStudy } from '../shared/result-label'
import type { Job } from '../shared/state'
import type { Originals } from '../workspace/original-files'
import type { Inputs } from './inputs'
import type { Jobs } from './jobs'

/** How the user wants a result to leave as DICOM. */
export interface Wishes {
  readonly filing?: Filing
  /** What is left out is chosen here. Without any, unchanged images leave as the scanner's own files. */
  readonly label?: Partial<SeriesLabel>
}

/** Either the files to forward, or what the new series are called. */
export type Outgoing = { originals: Originals; label?: undefined } | { originals?: undefined; label: SeriesLabel }

interface Records {
  readonly inputs: Inputs
  readonly jobs: Jobs
}

/** A result keeps its number from one send to the next, unless that has been taken since. */
function numberFor(job: Job, taken: ReadonlyMap<number, string>, wanted?: number): number {
  const count = seriesCount(job.result?.maps)
  if (wanted === undefined) return freeSeriesNumber(taken.keys(), count, job.label?.number)
  const clash = range(count).find((map) => taken.has(wanted + map))
  if (clash === undefined) return wanted
  throw new InputError(
    `This study already has a series ${wanted + clash}, “${taken.get(wanted + clash)}”. Choose another number, or leave it empty.`,
  )
}

/** `elsewhere` names the study's series at the destination, by their numbers. */
export async function outgoing(
  { inputs, jobs }: Records,
  jobId: string,
  { filing, label }: Wishes,
  elsewhere: ReadonlyMap<number, string> = new Map(),
): Promise<Outgoing> {
  const job = { ...jobs.get(jobId), filing }
  if (job.recipe.method === 'view' && !label && !filing) {
    const input = await inputs.refresh(job.inputId)
    if (hasOriginals(job, input)) return { originals: await inputs.originalsOf(input.id) }
  }
  const taken = new Map([...numbersInStudy(job, inputs.all, jobs.all), ...elsewhere])
  const description = label?.description ?? descriptionOf(job, inputs.get(job.inputId))
  // Its own earlier copy is no obstacle, unless a new description makes this a second series beside it.
  const { label: earlier, sends, filing: filed, result } = jobs.get(jobId)
  const wasSent = sends !== undefined && filed?.study?.uid === filing?.study?.uid
  for (const number of earlier ? range(seriesCount(result?.maps)).map((map) => earlier.number + map) : []) {
    if (earlier?.description !== description) {
      if (wasSent) taken.set(number, earlier!.description)
    } else if (wasSent || taken.get(number)?.includes(description)) taken.delete(number)
  }
  return { label: { description, number: numberFor(job, taken, label?.number) } }
}
