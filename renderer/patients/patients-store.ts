import { defineStore } from 'pinia'
import { computed } from 'vue'
import { areNamesakes, contradicts, shareId, type Person } from '../../core/data/result/person'
import { patientLine } from '../../electron/shared/identity'
import { patientsIn } from '../../electron/shared/known-patients'
import { useDialogs } from '../stores/dialogs'
import { useSession } from '../stores/session'
import PatientQuestion from './PatientQuestion.vue'

export interface Flag {
  readonly label: string
  readonly sentence: string
}

/** Who could be taken for this patient: another of the same name, or another under the same ID. */
export function flagsAmong(patient: Person, known: readonly Person[]): Flag[] {
  const others = {
    'Same name': known.filter((other) => areNamesakes(patient, other)),
    'Same ID': known.filter((other) => shareId(patient, other) && contradicts(patient, other)),
  }
  return Object.entries(others).flatMap(([label, found]) =>
    found.length > 0 ? { label, sentence: `Also in the list: ${found.map(patientLine).join('; ')}.` } : [],
  )
}

export const usePatients = defineStore('patients', () => {
  const session = useSession()
  const dialogs = useDialogs()
  const known = computed(() => [
    ...new Map(patientsIn(session.inputs, session.jobs).map((one) => [patientLine(one), one])).values(),
  ])
  const flagsOf = (patient?: Person) => (patient ? flagsAmong(patient, known.value) : [])

  /** A question that shows whom it is about. */
  const confirm = (question: { title: string; text: string; action: string }, about: readonly (Person | undefined)[]) =>
    dialogs.ask<true>(PatientQuestion, {
      ...question,
      about: about.flatMap((patient) => (patient ? { patient, flags: flagsOf(patient) } : [])),
    })

  return { flagsOf, confirm }
})
