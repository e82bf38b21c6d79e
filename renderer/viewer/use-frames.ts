import { computed, type Ref } from 'vue'
import { rounded } from '../../core/base/numbers'
import { isDynamic } from '../../core/data/result/frames'
import type { Finished } from './layers'
import { useTime } from './use-time'
import type { View } from './views-store'

/** A place in time: which map of which result, once that is there. */
interface TimePoint {
  readonly images?: Finished
  readonly map: number
  readonly error?: string
}

/** Time in the viewer. It runs through the maps of a dynamic result, or else through the volumes of a scanner's series. */
export function useFrames(opened: Readonly<Ref<Finished>>, view: View) {
  const series = useTime(opened)
  const maps = computed(() => opened.value.result.maps)
  const own = computed(() => (isDynamic(maps.value) ? maps.value.map(({ frame }) => frame!) : undefined))

  const frames = computed(
    (): TimePoint[] =>
      own.value?.map((_, map) => ({ images: opened.value, map })) ??
      series.frames.value.map(({ images, input, job }) => ({ images, map: 0, error: input.error ?? job?.error })),
  )
  const axis = computed(() => {
    const places = own.value?.map(({ start, duration }) => start + duration / 2)
    return places ? { title: 'Time', unit: 's', places } : series.axis.value
  })
  const index = computed({
    get() {
      if (!own.value) return series.index.value
      const chosen = maps.value.findIndex(({ name }) => name === view.map)
      return chosen < 0 ? maps.value.length - 1 : chosen
    },
    set: (at) => (own.value ? (view.map = maps.value[at].name) : (series.index.value = at)),
  })
  const label = computed(() => {
    if (!own.value) return series.label.value
    const { start, duration } = own.value[index.value]
    return `Frame ${index.value + 1} of ${own.value.length}, ${rounded(start, 6)} to ${rounded(start + duration, 6)} s`
  })
  const step = (by: number) => (index.value = (index.value + by + frames.value.length) % frames.value.length)

  return { ...series, frames, axis, index, label, step }
}
