import { computed, markRaw, shallowRef, watch } from 'vue'
import type { Recipe } from '../../core/data/job'
import type { PreviewAnswer } from '../../electron/shared/packet'
import { plainBeside } from '../stores/draft'
import { examine } from './examine'
import type { Preview } from './use-preview'
import type { Setup } from './use-setup'

/** The protocols that raw data are reconstructed by when nothing is wrong with them. */
const PLAIN = ['Standard', 'PET']

const workOf = ({ method, settings = {} }: Recipe) => JSON.stringify([method, Object.entries(settings).sort()])

/** The slice on preview as it is without the task: the scanner's image, or the plain reconstruction of raw data. */
export function useBefore(setup: Setup, preview: Preview) {
  const plain = computed(() => setup.offers.protocols.find(({ name, own }) => !own && PLAIN.includes(name)))

  const question = computed(() => {
    const [{ recipe, device, firstSlice }, { picture, fullDetail }] = [setup, preview]
    if (setup.scan.series) return picture?.place && ({ kind: 'image', index: picture.place.index, channel: 0 } as const)
    if (!recipe || !plain.value || !picture?.slice) return undefined
    const before = plainBeside(recipe, plain.value.recipes[0])
    if (workOf(before) === workOf(recipe)) return undefined
    const units = picture.unit === '1/mm' ? 'mu' : before.units
    return {
      kind: 'preview',
      recipe: { ...before, units, firstSlice },
      device,
      fullDetail,
      beside: recipe.method,
    } as const
  })
  const key = computed(() =>
    JSON.stringify([question.value, setup.input.id, setup.input.beams, setup.scan.calibration]),
  )

  const found = shallowRef<PreviewAnswer & { key: string }>()
  watch(
    // The worker holds one preview at a time, so the task's own goes first.
    () => (question.value?.kind === 'image' || preview.picture?.share === 1) && key.value,
    async (key, _, onCleanup) => {
      let current = true
      onCleanup(() => (current = false))
      const asked = question.value
      while (current && key && asked && found.value?.key !== key) {
        // Where it cannot be made, the preview stands alone.
        const answer = await examine(setup.input.id, asked).catch((): PreviewAnswer => ({}))
        if (current && (answer.share ?? 1) === 1) found.value = markRaw({ ...answer, key })
      }
    },
    { immediate: true },
  )

  /** Absent unless the two can share a window. Its slice is absent while the next is on its way. */
  return computed(() =>
    question.value && found.value?.slice && found.value.unit === preview.picture?.unit
      ? {
          title: setup.scan.series ? 'Before' : `Before: ${plain.value?.name}`,
          slice: found.value.key === key.value ? found.value.slice : undefined,
        }
      : undefined,
  )
}
