import { computed, markRaw, reactive, ref, shallowRef, watch } from 'vue'
import { messageOf } from '../../core/base/errors'
import type { PreviewAnswer } from '../../electron/shared/packet'
import { useSession } from '../stores/session'
import { examine } from './examine'
import type { Setup } from './use-setup'

/** Long enough to let a number be typed, and short enough for a slider. */
const SETTLE_MS = 120

export type Preview = ReturnType<typeof usePreview>

/** One slice by the form's recipe, which follows the form, and the forecast that comes with it. */
export function usePreview(setup: Setup) {
  const session = useSession()
  const picture = shallowRef<PreviewAnswer>()
  const error = ref<string>()
  const busy = ref(false)
  const fullDetail = ref(false)
  const asked = ref(false)
  /** The field is being drawn, on pictures that need the worker. */
  const planning = ref(false)

  const jobRuns = computed(() => session.jobs.some(({ status }) => status === 'running'))
  /** Why it does not start by itself. */
  const held = computed(() => {
    if (asked.value) return undefined
    return jobRuns.value && setup.method?.iterative ? 'A preview would slow the job that is running.' : undefined
  })
  const wanted = computed(() => {
    const { recipe, device, partner, computes, input, scan } = setup
    if (!recipe || !computes || held.value || setup.starting || planning.value) return undefined
    const question = {
      kind: 'preview',
      recipe: { ...recipe, firstSlice: setup.firstSlice },
      device,
      fullDetail: fullDetail.value,
    } as const
    return { question, partnerId: partner?.id, about: [input.id, input.beams, scan.calibration, scan.facts] }
  })

  // The worker answers in turn, so a question is put only when the last has its answer.
  let latest: Promise<unknown> = Promise.resolve()

  watch(
    () => JSON.stringify(wanted.value),
    async (_now, _before, onCleanup) => {
      let current = true
      onCleanup(() => (current = false))
      const order = wanted.value
      error.value = undefined
      busy.value = order !== undefined
      picture.value &&= { ...picture.value, forecast: undefined, share: 0 }
      await Promise.all([latest, new Promise((resolve) => setTimeout(resolve, picture.value ? SETTLE_MS : 0))])
      try {
        while (order && current && busy.value) {
          const asking = examine(setup.input.id, order.question, order.partnerId)
          latest = asking.catch(() => undefined)
          const next = await asking
          if (!current) return
          // A picture stays until the next is whole: a start that is still forming has no HU, and would only flicker.
          const shown = next.slice && (next.share === 1 || next.settled) ? next : picture.value
          picture.value = markRaw({ ...shown, share: next.share, forecast: next.forecast })
          busy.value = next.share !== 1
        }
      } catch (cause) {
        if (current) [error.value, picture.value, busy.value] = [messageOf(cause), undefined, false]
      }
    },
    { immediate: true },
  )

  const ask = () => void (asked.value = true)
  const toggleDetail = () => void (fullDetail.value = !fullDetail.value)
  const plan = (on: boolean) => void (planning.value = on)
  return reactive({ picture, error, busy, fullDetail, held, planning, ask, toggleDetail, plan })
}
