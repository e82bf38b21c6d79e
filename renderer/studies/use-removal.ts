import type { Person } from '../../core/data/result/person'
import { isPending } from '../../electron/shared/job-kinds'
import { identityOfInput, identityOfJob } from '../../electron/shared/known-patients'
import type { Input, Job } from '../../electron/shared/state'
import { seriesName } from '../../electron/shared/time-points'
import { usePatients } from '../patients/patients-store'
import { useSession } from '../stores/session'
import type { Patient } from './study-tree'

const holdsWork = (job: Job) =>
  isPending(job) || Boolean(job.measurements?.length) || (job.result !== undefined && job.recipe.method !== 'view')

/** Removing asks first wherever work would be lost. */
export function useRemoval() {
  const session = useSession()
  const patients = usePatients()
  const confirm = (title: string, text: string, patient?: Person) =>
    patients.confirm({ title, text, action: 'Remove' }, [patient])

  async function remove(ids: readonly string[]) {
    for (const id of ids) await session.removeInput(id)
  }

  async function removeInput(input: Input) {
    const ids = session.timePoints(input).map(({ id }) => id)
    const text = 'Its jobs, results and measurements are deleted. Your own files and exports are not touched.'
    const asks = ids.flatMap(session.jobsOf).some(holdsWork)
    if (!asks || (await confirm(`Remove ${seriesName(input)}?`, text, identityOfInput(input).patient)))
      await remove(ids)
  }

  async function removeAll({ title, person, studies }: Patient) {
    const rows = studies.flatMap(({ branches }) => branches)
    const ids = rows.flatMap(({ timePoints }) => timePoints.map(({ id }) => id))
    const text = `${rows.length === 1 ? 'One scan' : `${rows.length} scans`} will leave the list, with all results and measurements. Your own files and exports are not touched.`
    if (await confirm(`Remove “${title}”?`, text, person)) await remove(ids)
  }

  async function removeJob(job: Job) {
    const saved =
      job.sent || job.exports.length > 0 ? 'What was sent or exported stays.' : 'It has not been sent or exported.'
    const text = job.result ? `The result and its measurements are deleted. ${saved}` : 'It has not finished.'
    const { patient } = identityOfJob(job, session.inputWith(job.inputId))
    if (!holdsWork(job) || (await confirm(`Remove “${job.title}”?`, text, patient))) await session.removeJob(job.id)
  }

  return { removeAll, removeInput, removeJob }
}
