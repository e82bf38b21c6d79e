import type { Person } from '../../core/data/result/person'
import { isPending } from '../../electron/shared/job-kinds'
import { identityOfInput, identityOfJob } from '../../electron/shared/known-patients'
import type { Input, Job } from '../../electron/shared/state'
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

  async function removeInput(input: Input) {
    const { id, name } = input
    const text = 'Its jobs, results and measurements are deleted. Your own files and exports are not touched.'
    if (!session.jobsOf(id).some(holdsWork) || (await confirm(`Remove ${name}?`, text, identityOfInput(input).patient)))
      await session.removeInput(id)
  }

  async function removeAll({ title, person, studies }: Patient) {
    const ids = studies.flatMap(({ branches }) => branches.map(({ input }) => input.id))
    const text = `${ids.length === 1 ? 'One scan' : `${ids.length} scans`} will leave the list, with all results and measurements. Your own files and exports are not touched.`
    if (await confirm(`Remove “${title}”?`, text, person)) for (const id of ids) await session.removeInput(id)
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
