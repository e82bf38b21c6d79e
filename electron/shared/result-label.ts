import { range } from '../../core/base/numbers'
import { seriesCount } from '../../core/data/result/frames'
import { proposedDescription } from '../../core/data/result/series-label'
import { isUnchanged } from './job-kinds'
import { identityOfInput, identityOfJob } from './known-patients'
import type { Input, Job } from './state'

export const descriptionOf = ({ label, title, recipe, result }: Job, input?: Input): string =>
  label?.description ??
  proposedDescription(input?.name ?? '', recipe.method === 'view' ? 'Converted' : title, result!.maps, result!.marks)

/** What holds each series number of a result's study in the workspace, apart from the result itself. */
export function numbersInStudy(job: Job, inputs: readonly Input[], jobs: readonly Job[]): Map<number, string> {
  const studyOf = (one: Job) =>
    identityOfJob(
      one,
      inputs.find(({ id }) => id === one.inputId),
    ).study?.uid
  const uid = studyOf(job)
  const taken = new Map<number, string>()
  // Results that name no study start one with the rest of their set, and with what they are made from.
  const rootOf = (one: Job): string => {
    const source = jobs.find(({ id }) => id === one.sourceId)
    return one.set?.seed ?? (source ? rootOf(source) : (one.sourceId ?? one.id))
  }
  for (const input of inputs) {
    const { study, seriesNumber } = identityOfInput(input)
    if (uid && study?.uid === uid && seriesNumber !== undefined) taken.set(seriesNumber, input.name)
  }
  for (const other of jobs) {
    if (other.id === job.id || !other.label || studyOf(other) !== uid) continue
    if (!uid && rootOf(other) !== rootOf(job)) continue
    for (const map of range(seriesCount(other.result?.maps)))
      taken.set(other.label.number + map, other.label.description)
  }
  return taken
}

/** Its pixels are the scanner's, it names its patient, and its files are still those that it shows. */
export const hasOriginals = (job: Job, input?: Input): boolean =>
  isUnchanged(job.recipe) &&
  input?.scan?.series !== undefined &&
  !input.error &&
  (job.sourceImages ?? input.scan.series.slices) === input.scan.series.slices &&
  identityOfJob({ result: job.result }, input).patient !== undefined
