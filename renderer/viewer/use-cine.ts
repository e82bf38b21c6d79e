import { ref, watchEffect, type Ref } from 'vue'
import type { PlaneName } from '../../core/data/review/planes'
import type { usePlanes } from './use-planes'

export const CINE_RATES = [2, 5, 10, 20, 30]

/** Runs through the slices of one plane, over and over. */
export function useCine(planes: ReturnType<typeof usePlanes>, plane: Readonly<Ref<PlaneName | 'volume'>>) {
  const playing = ref(false)
  /** Slices a second. */
  const rate = ref(10)

  watchEffect((onCleanup) => {
    const name = plane.value
    if (!playing.value || name === 'volume') return
    const timer = setInterval(() => {
      const { index, count } = planes.sliceOf(name)
      planes.scroll(name, index + 1 < count ? 1 : -count)
    }, 1000 / rate.value)
    onCleanup(() => clearInterval(timer))
  })

  return { playing, rate }
}
