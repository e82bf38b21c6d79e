import { useSession } from '../stores/session'

/** A casting has no right and left. Raw CT data have them only if they name a patient or a position, or simulate one. */
export function hasPatientSides(): boolean {
  const { input, job } = useSession()
  const { layout, simulated } = input?.scan ?? {}
  const patient = job?.result?.patient
  return !layout || Boolean(simulated || layout.geometry.patientPosition || patient?.id || patient?.name)
}
