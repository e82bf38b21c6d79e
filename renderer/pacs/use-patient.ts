import { computed, reactive, shallowRef } from 'vue'
import type { Filing } from '../../electron/shared/pacs-state'
import type { Job } from '../../electron/shared/state'

export type PatientChoice = ReturnType<typeof usePatient>

/** Whom a result belongs to: the scan's patient, else one that the user chose before, chooses now, or types. */
export function usePatient({ result, filing: earlier }: Job) {
  const { name = '', id = '' } = result?.patient ?? {}
  const own = name || id ? { patientName: name, patientId: id } : undefined
  const chosen = shallowRef(earlier)
  const typed = reactive({ patientName: '', patientId: '' })
  const filing = computed((): Filing | undefined => {
    const [patientName, patientId] = [typed.patientName.trim().replace(/\s*,\s*/, '^'), typed.patientId.trim()]
    return chosen.value ?? (patientName || patientId ? { patientName, patientId } : undefined)
  })
  /** A PACS needs both a name and an ID. */
  const complete = computed(() => Boolean(own ?? (filing.value?.patientName && filing.value.patientId)))
  const choose = (patient?: Filing) => void (chosen.value = patient)

  return reactive({ own, chosen, typed, filing, complete, choose })
}
