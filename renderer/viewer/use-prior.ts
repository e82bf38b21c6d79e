import { computed, effectScope, shallowRef, watch, type Ref } from 'vue'
import { contradicts } from '../../core/data/result/person'
import { add, subtract, type Vec3 } from '../../core/geometry/vector'
import { identityOfInput, identityOfJob } from '../../electron/shared/known-patients'
import { imagesOf } from '../../electron/shared/series-images'
import { useSession } from '../stores/session'
import type { Finished, Layer } from './layers'
import { fusable, isPet, ofAnotherStudy, shareFrame } from './related'
import { useUnshownCts } from './use-unshown-cts'
import type { View } from './views-store'

const UNMOVED: Vec3 = [0, 0, 0]

/** Another study of the patient, while it is compared with: where it lies, and its own CT. */
export function usePrior(job: Readonly<Ref<Finished>>, rival: Readonly<Ref<Finished | undefined>>, view: View) {
  const session = useSession()
  const prior = computed(() => (rival.value && ofAnotherStudy(job.value, rival.value) ? rival.value : undefined))

  /** Like series of the patient's other studies that have not been read yet. */
  const unread = computed(() => {
    const { patient: own, study } = identityOfJob(job.value)
    return session.inputs.filter((input) => {
      const { patient, study: other } = identityOfInput(input)
      const { modality, series } = input.scan ?? {}
      const isAlike = isPet(job.value) ? modality === 'PET' && (series?.slices ?? 0) > 1 : series?.isCtVolume
      const isPatients = own && patient?.patientId === own.patientId && !contradicts(patient, own)
      return isAlike && isPatients && other?.uid !== study?.uid && !input.error && !imagesOf(input, session.jobs)
    })
  })

  watch(
    () => prior.value?.id,
    (id, _, onCleanup) => {
      if (!id) return
      const scope = effectScope()
      scope.run(() => useUnshownCts(shallowRef(prior.value!)))
      onCleanup(() => scope.stop())
    },
    { immediate: true },
  )

  const shift = computed({
    get: () => view.shifts[view.against] ?? UNMOVED,
    set: (mm) => (view.shifts[view.against] = mm),
  })

  /** Positions in two frames have nothing in common, so their middles are laid together first. */
  function placed(layer: Layer): Layer {
    if (!prior.value) return layer
    const [here, there] = [job.value, prior.value].map(({ result }) => result.maps[0].grid.centre)
    const by = add(shift.value, shareFrame(job.value, prior.value) ? UNMOVED : subtract(here, there))
    const terms = layer.source.terms.map(({ voxels, weight }) => ({
      voxels: { ...voxels, grid: { ...voxels.grid, centre: add(voxels.grid.centre, by) } },
      weight,
    }))
    return { ...layer, source: { ...layer.source, terms } }
  }

  const ct = computed(() => {
    const pet = prior.value
    return pet && isPet(pet) ? fusable(pet, session).find((other) => shareFrame(pet, other)) : undefined
  })

  /** What the two sides of a comparison are called. */
  const sides = computed(() => {
    if (!prior.value) return ['Before', 'After']
    const [own, other] = [job.value, prior.value].map((one) => identityOfJob(one).study?.date ?? '')
    return [own && other && other !== own ? (other < own ? 'Prior' : 'Later') : 'Other', 'Current']
  })

  return { job: prior, unread, shift, placed, ct, sides }
}
