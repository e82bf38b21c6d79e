import type { Input, Job } from '../../electron/session/state'
import { isPending } from '../jobs/job-status'
import { useDialogs } from '../stores/dialogs'
import { useSession } from '../stores/session'
import ConfirmDialog from '../ui/ConfirmDialog.vue'

const wouldBeLost = (job: Job) => isPending(job) || (job.result !== undefined && job.exports.length === 0 && !job.sent)

/** Closing asks first wherever work would be lost. */
export function useRemoval() {
  const session = useSession()
  const dialogs = useDialogs()
  const confirm = (title: string, text: string) => dialogs.ask<true>(ConfirmDialog, { title, text, action: 'Discard' })

  async function closeInput({ id, name }: Input) {
    const text =
      'Its unfinished jobs, and results that were not exported, will be lost. The scan itself is not changed.'
    if (!session.jobsOf(id).some(wouldBeLost) || (await confirm(`Close ${name}?`, text))) await session.closeInput(id)
  }

  async function removeJob(job: Job) {
    const text = job.result ? 'It has not been exported.' : 'It has not finished.'
    if (!wouldBeLost(job) || (await confirm(`Discard “${job.title}”?`, text))) await session.removeJob(job.id)
  }

  return { closeInput, removeJob }
}
