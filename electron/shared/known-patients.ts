import type { Person } from '../../core/data/result/person'
import type { Identity } from './identity'
import type { Input, Job } from './state'

/** The first release stored no more of a series' identity than its key. */
export function identityOfInput({ scan }: Pick<Input, 'scan'>): Identity {
  if (scan?.identity || !scan?.series) return scan?.identity ?? {}
  const [patientName, patientId = '', birthDate] = scan.series.patientKey.split('|')
  return patientName || patientId ? { patient: { patientName, patientId, birthDate } } : {}
}

/** Whom a result belongs to. What the result itself says wins, as its scan's files may have been replaced since. */
export function identityOfJob({ result, filing }: Pick<Job, 'result' | 'filing'>, input?: Input): Identity {
  const scanned = identityOfInput(input ?? {})
  if (filing) return { ...scanned, patient: filing, study: filing.study }
  if (!result) return scanned
  if (result.identity) return { ...scanned, patient: result.identity.patient, study: result.identity.study }
  const own = { patientName: result.patient.name.replace(/[\^= ]+$/, ''), patientId: result.patient.id }
  if (scanned.patient?.patientId === own.patientId) return { ...scanned, patient: { ...scanned.patient, ...own } }
  return { patient: own.patientName || own.patientId ? own : undefined }
}

/** Everybody in a workspace: those whom its scans name, and those whom results were filed under. */
export const patientsIn = (inputs: readonly Pick<Input, 'scan'>[], jobs: readonly Pick<Job, 'filing'>[]): Person[] => [
  ...inputs.flatMap((input) => (input.scan?.simulated ? [] : (identityOfInput(input).patient ?? []))),
  ...jobs.flatMap(({ filing }) => filing ?? []),
]
