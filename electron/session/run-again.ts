import { InputError } from '../../core/base/errors'
import { reformatSchema } from '../../core/data/review/reformat'
import { withFirstDefaults } from '../../core/engine/protocols/first-defaults'
import { withScatterSetting } from '../../core/engine/protocols/scatter-setting'
import { isPending } from '../shared/job-kinds'
import type { Order } from './jobs'
import type { Session } from './session'

/** The same recipe as a new job, which replaces one that left no result and resumes from its checkpoint. */
export async function runAgain(
  { jobs, derived, reconstructions }: Session,
  jobId: string,
  device?: Order['device'],
): Promise<string> {
  const { inputId, partnerId, title, recipe, sourceId, ...job } = jobs.get(jobId)
  if (recipe.method === 'capture')
    throw new InputError('This series was made of what was on screen. Show that again, and make it anew.')
  const predatesScatter = job.result?.maps[0].quantity.kind === 'activity' && !job.result.settings.scatter
  const made = job.result ? withFirstDefaults(recipe, job.result.settings) : recipe
  const meant = predatesScatter && !sourceId ? withScatterSetting(made, 'if-asked') : made
  const again = { inputId, partnerId, title, recipe: { beams: undefined, ...meant }, device: device ?? job.device }
  const replaces = job.result || isPending(jobs.get(jobId)) ? undefined : jobId
  // A second copy of a finished output is no part of its set.
  const set = replaces ? job.set : undefined
  const id = await (recipe.method === 'reformat'
    ? derived.reformat({ inputId, sourceId, set, title, reformat: reformatSchema.parse(recipe.settings) })
    : reconstructions.start({ ...again, set }, replaces))
  if (!replaces) return id
  const waiting = jobs.all.filter((other) => other.sourceId === replaces)
  jobs.remove(replaces)
  for (const { id: old, status, title, set, recipe } of waiting) {
    if (status === 'cancelled') continue
    await derived.reformat({
      inputId,
      sourceId: id,
      set,
      title,
      reformat: reformatSchema.parse(recipe.settings),
    })
    jobs.remove(old)
  }
  return id
}
