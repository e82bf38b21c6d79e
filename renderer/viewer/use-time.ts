import { computed, ref, watch, type Ref } from 'vue'
import { rounded } from '../../core/base/numbers'
import type { TimePlace } from '../../core/data/scan/time-place'
import { imagesOf, readsSeries } from '../../electron/shared/series-images'
import { timePointName } from '../../electron/shared/time-points'
import { useNotices } from '../stores/notices'
import { useSession } from '../stores/session'
import type { Finished } from './layers'

const AXES: readonly { title: string; unit: string; of(time: TimePlace): number | undefined }[] = [
  { title: 'Phase', unit: '%', of: ({ phase }) => phase },
  { title: 'After the trigger', unit: 'ms', of: ({ triggerTime }) => triggerTime || undefined },
  // A frame's counts stand for its middle.
  {
    title: 'Time',
    unit: 's',
    of: ({ seconds, duration = 0 }) => (seconds === undefined ? undefined : seconds + duration / 2),
  },
  { title: 'Number', unit: '', of: ({ index }) => index + 1 },
]

/** The volumes of a dynamic, gated or multi-phase series, and which is on show. The others are read once one is wanted. */
export function useTime(opened: Readonly<Ref<Finished>>) {
  const session = useSession()
  const notices = useNotices()
  const frames = computed(() => {
    const own = session.inputWith(opened.value.inputId)
    if (!own?.scan?.series?.time || !readsSeries(opened.value.recipe)) return []
    return session.timePoints(own).map((input) => {
      const job = imagesOf(input, session.jobs)
      return { input, time: input.scan!.series!.time!, job, images: job?.result ? (job as Finished) : undefined }
    })
  })

  /** The first clock that every volume has, and that runs forward. */
  const axis = computed(() => {
    const clocks = AXES.map(({ of, ...about }) => ({
      ...about,
      places: frames.value.map(({ time }, at) => of(time) ?? (at === 0 && about.unit === 'ms' ? 0 : NaN)),
    }))
    const runs = (places: number[]) => places.every((place, at) => place > (places[at - 1] ?? -Infinity))
    return clocks.find(({ places }) => runs(places)) ?? clocks[clocks.length - 1]
  })

  const placeOf = (id?: string) => frames.value.findIndex(({ input }) => input.id === id)
  const home = computed(() => placeOf(opened.value.inputId))
  /** In a series that is selected, the time on show is the selection, so that the tasks follow it. */
  const selected = computed(() => placeOf(session.selectedId))
  const chosen = ref<number>()
  const index = computed({
    get: () => (selected.value < 0 ? (chosen.value ?? home.value) : selected.value),
    set: (at) => (selected.value < 0 ? (chosen.value = at) : (session.selectedId = frames.value[at].input.id)),
  })
  const asked = new Set<string>()

  function readAll() {
    for (const { input, job } of frames.value) {
      if (job || asked.has(input.id)) continue
      asked.add(input.id)
      session
        .enqueue({ inputId: input.id, recipe: { method: 'view' }, device: 'auto' })
        .then(() => session.refresh())
        .then(() => asked.delete(input.id))
        .catch((error: Error) => notices.fail(error.message))
    }
  }
  watch(index, (at) => at !== home.value && readAll())

  const shown = computed(() => frames.value[index.value]?.images ?? opened.value)
  const label = computed(() => {
    const at = placeOf(shown.value.inputId)
    if (frames.value.length < 2 || at < 0) return undefined
    const [name, { places, unit }] = [timePointName(frames.value[at].input), axis.value]
    return unit ? `${name}, ${rounded(places[at])} ${unit}` : name
  })
  const step = (by: number) => (index.value = (index.value + by + frames.value.length) % frames.value.length)

  return { frames, axis, index, shown, label, step, readAll }
}
