import { isPending } from '../../electron/shared/job-kinds'
import type { Input, Job } from '../../electron/shared/state'
import { useDialogs } from '../stores/dialogs'
import { useSession } from '../stores/session'
import type { Patient } from './study-tree'

const holdsWork = (job: Job) =>
  isPending(job) || Boolean(job.measurements?.length) || (job.result !== undefined && job.recipe.method !== 'view')

/** Removing asks first wherever work would be lost. */
export function useRemoval() {
  const session = useSession()
  const dialogs = useDialogs()
  const confirm = (title: string, text: string) => dialogs.confirm(title, text, 'Remove')

  async function removeInput({ id, name }: Input) {
    const text = 'Its jobs, results and measurements are deleted. Your own files and exports are not touched.'
    if (!session.jobsOf(id).some(holdsWork) || (await confirm(`Remove ${name}?`, text))) await session.removeInput(id)
  }

  async function removeAll({ title, studies }: Patient) {
    const ids = studies.flatMap(({ branches }) => branches.map(({ input }) => input.id))
    const text = `${ids.length === 1 ? 'One scan' : `${ids.length} scans`} will leave the list, with all results and measurements. Your own files and exports are not touched.`
    if (await confirm(`Remove “${title}”?`, text)) for (const id of ids) await session.removeInput(id)
  }

  async function removeJob(job: Job) {
    const saved =
      job.sent || job.exports.length > 0 ? 'What was sent or exported stays.' : 'It has not been sent or exported.'
    const text = job.result ? `The result and its measurements are deleted. ${saved}` : 'It has not finished.'
    if (!holdsWork(job) || (await confirm(`Remove “${job.title}”?`, text))) await session.removeJob(job.id)
  }

  return { removeAll, removeInput, removeJob }
}
