import { isPending, isPlainView } from '../shared/job-kinds'
import { counted } from '../shared/wording'
import type { Session } from './session'

const risk = (count: number, one: string, many: string) => (count > 0 ? [`${counted(count, one, many)}.`] : [])

/** What would be lost if the session ended now, in words. */
export function atRisk({
  jobs: { all: jobs },
  workspace,
  exports: { running },
  receiving,
}: Session): string | undefined {
  const unsaved = jobs.filter(
    ({ result, recipe, exports, sent }) =>
      workspace.temporary && result && !isPlainView(recipe) && exports.length === 0 && !sent,
  )
  // A series that is only being read for the viewer is no work to lose.
  const unfinished = jobs.filter((job) => isPending(job) && !isPlainView(job.recipe))
  const risks = [
    ...risk(unfinished.length + running, 'job has not finished', 'jobs have not finished'),
    ...risk(unsaved.length, 'temporary result has not been exported', 'temporary results have not been exported'),
    ...(receiving.summary.on ? ['Scanners cannot send to Sinoptic while it is closed.'] : []),
    ...(workspace.hasUnsaved ? ['The latest changes could not be saved.'] : []),
  ]
  return risks.join(' ') || undefined
}
