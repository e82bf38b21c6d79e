import { computed, onMounted, reactive, ref } from 'vue'
import { seriesCount } from '../../core/data/result/frames'
import { freeSeriesNumber } from '../../core/data/result/series-label'
import { isUnchanged } from '../../electron/shared/job-kinds'
import { descriptionOf, hasOriginals, numbersInStudy } from '../../electron/shared/result-label'
import type { Job } from '../../electron/shared/state'
import { useSession } from '../stores/session'
import type { PatientChoice } from './use-patient'

export type LabelChoice = ReturnType<typeof useLabel>

/** How a result leaves as DICOM: as the scanner's own files, or as new series with a description and a number. */
export function useLabel(job: Job, patient: PatientChoice) {
  const session = useSession()
  const input = computed(() => session.inputWith(job.inputId))
  const proposed = descriptionOf(job, input.value)
  const typed = reactive({ description: proposed, number: '' })
  const converts = ref(false)
  const unchanged = isUnchanged(job.recipe)
  const canForward = computed(() => hasOriginals(job, input.value))
  const forwards = computed(() => canForward.value && !converts.value)
  /** After a restart it is not yet known whether the files are still there. */
  const checking = computed(() => unchanged && Boolean(input.value?.stale))
  onMounted(() => checking.value && session.current(job.inputId))

  const freeNumber = computed(() => {
    const taken = numbersInStudy({ ...job, filing: patient.filing }, session.inputs, session.jobs)
    return job.label?.number ?? freeSeriesNumber(taken.keys(), seriesCount(job.result?.maps))
  })
  const numberError = computed(() => (/^\d{0,9}$/.test(typed.number.trim()) ? undefined : 'Give a whole number.'))
  const wanted = computed(() => {
    const number = typed.number.trim() ? Number(typed.number) : undefined
    return forwards.value ? undefined : { description: typed.description.trim() || proposed, number }
  })
  const isRenamed = computed(() => {
    const { description, number = job.label?.number } = wanted.value ?? {}
    return wanted.value && job.label && (description !== job.label.description || number !== job.label.number)
  })
  const ready = computed(() => !checking.value && (forwards.value || !numberError.value))

  return reactive({
    ...{ input, proposed, typed, converts, unchanged, canForward, forwards },
    ...{ freeNumber, numberError, wanted, isRenamed, ready },
  })
}
