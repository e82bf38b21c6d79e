import { computed, watch, type Ref } from 'vue'
import { contradicts } from '../../core/data/result/person'
import { isPending } from '../../electron/shared/job-kinds'
import { identityOfInput, identityOfJob } from '../../electron/shared/known-patients'
import type { Input } from '../../electron/shared/state'
import { useSession } from '../stores/session'
import type { Finished } from './layers'
import { isPet } from './related'

/** The patient's CT series that have not been shown yet. The one taken with a PET result is read without being asked for. */
export function useUnshownCts(job: Readonly<Ref<Finished>>) {
  const session = useSession()
  const identity = computed(() => identityOfJob(job.value, session.inputWith(job.value.inputId)))

  /** The PET's own frame counts for more than its study, and 0 is another study. */
  function closeness(input: Input): number {
    const [frame, study] = [job.value.result.frameOfReference, identity.value.study?.uid]
    const inFrame = frame !== undefined && input.scan?.series?.frameOfReference === frame
    return 2 * Number(inFrame) + Number(Boolean(study) && identityOfInput(input).study?.uid === study)
  }

  const cts = computed(() => {
    const own = identity.value.patient
    if (!own || !isPet(job.value)) return []
    const isPatients = (input: Input) => {
      const { patient } = identityOfInput(input)
      return patient?.patientId === own.patientId && !contradicts(patient, own)
    }
    return session.inputs
      .filter((input) => input.scan?.series?.isCtVolume && !input.error && isPatients(input))
      .sort((a, b) => closeness(b) - closeness(a))
  })
  const isShown = ({ id }: Input) => session.jobsOf(id).some((one) => one.result ?? isPending(one))
  const show = (inputId: string) =>
    session.enqueue({ inputId, recipe: { method: 'view' }, title: 'View as it is', device: 'auto' })

  const nearest = computed(() => cts.value.filter((ct) => closeness(ct) === (closeness(cts.value[0]) || NaN)))
  watch(
    () => nearest.value.at(0)?.id,
    // A CT that cannot be read says so in the list.
    (id) => id && !nearest.value.some(isShown) && show(id).catch(() => undefined),
    { immediate: true },
  )

  return { unshown: computed(() => cts.value.filter((ct) => !isShown(ct))), show }
}
