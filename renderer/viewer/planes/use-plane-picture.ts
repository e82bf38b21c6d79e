import { computed, onUnmounted, ref, shallowRef, useId, watch, type Ref } from 'vue'
import { messageOf } from '../../../core/base/errors'
import { extremes } from '../../../core/base/numbers'
import { frameInSight } from '../../../core/data/review/frame'
import { planesOfSlab, type Slab } from '../../../core/data/review/reslice'
import type { Placement } from '../../../core/geometry/grid'
import { useLatest } from '../use-latest'
import type { Composite } from '../use-pictures'
import type { Sheet } from '../viewport'
import { ask, loading, type Answer, type Order } from '../voxels/client'

/** About a twentieth of a second's work. A slab of more samples comes coarsely first. */
const QUICK_SAMPLES = 4e6

/** The browser smooths what is drawn a little larger than it was sampled. */
const PIXELS_PER_SAMPLE = 1.3

interface Scene {
  readonly placement: Readonly<Ref<Placement>>
  readonly sheet: Readonly<Ref<Sheet>>
  readonly slab: Readonly<Ref<Slab | undefined>>
  pictures(): readonly Composite[]
}

/** The worker's latest drawing of what is in sight. */
export function usePlanePicture({ placement, sheet, slab, pictures }: Scene) {
  const channel = useId()
  const drawn = shallowRef<Answer<'draw'>>()
  const error = ref<string>()
  /** Rises to draw again, when more slices have come. */
  const attempt = ref(0)
  let refined = ''
  let newest: unknown

  const orders = computed(() => {
    const { plane, size, scale, toPatient } = sheet.value
    if (!(scale > 0)) return undefined
    const coats = pictures().map((picture) =>
      picture.coats.map(({ layer, ...rest }) => ({ ...rest, source: layer.source })),
    )
    const orderAt = (detail: number): Order<'draw'> => ({
      frame: frameInSight(placement.value, { plane, corners: [toPatient([0, 0]), toPatient(size)], detail }),
      slab: slab.value,
      pictures: coats,
    })
    const finest = slab.value ? extremes(placement.value.grid.voxel)[0] / 2 : 0
    const detail = Math.max(PIXELS_PER_SAMPLE / scale / devicePixelRatio, finest)
    const fine = orderAt(detail)
    const samples = fine.frame.width * fine.frame.height * planesOfSlab(placement.value, fine.frame, fine.slab).length
    const slow = slab.value && samples > QUICK_SAMPLES
    return { fine, coarse: slow && orderAt(2 * detail * Math.sqrt(samples / QUICK_SAMPLES)) }
  })
  const key = computed(() => JSON.stringify([orders.value?.fine, attempt.value]))

  async function draw(order: Order<'draw'>) {
    newest = order
    const answer = await ask('draw', order, channel)
    if (newest !== order) return
    drawn.value?.bitmaps.forEach((bitmap) => bitmap.close())
    drawn.value = answer
    error.value = undefined
  }

  useLatest(
    () => key.value,
    async () => {
      if (!orders.value) return undefined
      const [{ fine, coarse }, asked] = [orders.value, key.value]
      // The worker still has the values of a slab that is only to be windowed anew.
      const values = JSON.stringify([fine.frame, fine.slab, fine.pictures.flat().map(({ source }) => source)])
      const inTwoSteps = coarse && values !== refined
      await draw(inTwoSteps ? coarse : fine).catch((failure) => (error.value = messageOf(failure)))
      // Nothing waits for the second step, and the next request drops it.
      if (inTwoSteps && asked === key.value && (drawn.value?.exact || loading.value.progress === 1)) {
        draw(fine).then(
          () => (refined = values),
          () => undefined,
        )
      }
      return undefined
    },
  )

  watch([drawn, loading], ([last, { tick }]) => last && !last.exact && last.tick !== tick && (attempt.value = tick))
  onUnmounted(() => drawn.value?.bitmaps.forEach((bitmap) => bitmap.close()))

  /** Why the picture is less than the result holds. */
  const shortfall = computed(() => {
    const { progress, error } = loading.value
    if (drawn.value?.exact !== false) return undefined
    return error ?? (progress < 1 ? `Loading ${Math.floor(100 * progress)}%` : 'Slices left out to fit in memory')
  })

  return { drawn, error, shortfall }
}
