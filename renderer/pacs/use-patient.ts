import { computed, reactive, shallowRef } from 'vue'
import type { Identity } from '../../electron/shared/identity'
import { identityOfJob } from '../../electron/shared/known-patients'
import type { Filing } from '../../electron/shared/pacs-state'
import type { Job } from '../../electron/shared/state'
import { useSession } from '../stores/session'

export type PatientChoice = ReturnType<typeof usePatient>

/** Whom a result belongs to: the scan's patient, else one that the user chose before, chooses now, or types. */
export function usePatient({ result, inputId, filing: earlier }: Pick<Job, 'result' | 'inputId' | 'filing'>) {
  const modality = result?.maps[0].quantity.kind === 'activity' ? 'PT' : 'CT'
  return patientChoice(identityOfJob({ result }, useSession().inputWith(inputId)), modality, earlier)
}

export function patientChoice({ patient: own, study }: Identity, modality: 'CT' | 'PT', earlier?: Filing) {
  const chosen = shallowRef(earlier)
  const typed = reactive({ patientName: '', patientId: '', birthDate: '', sex: '' })
  const filing = computed((): Filing | undefined => {
    const [patientName, patientId] = [typed.patientName.trim().replace(/\s*,\s*/, '^'), typed.patientId.trim()]
    const [birthDate, sex] = [typed.birthDate.replaceAll('-', '') || undefined, typed.sex || undefined]
    return chosen.value ?? (patientName || patientId ? { patientName, patientId, birthDate, sex } : undefined)
  })
  /** A PACS needs both a name and an ID. */
  const complete = computed(() => Boolean(own ?? (filing.value?.patientName && filing.value.patientId)))
  const choose = (patient?: Filing) => void (chosen.value = patient)

  return reactive({ own, study, modality, chosen, typed, filing, complete, choose })
}
