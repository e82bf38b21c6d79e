import { computed, ref, watch, type Ref } from 'vue'
import { rounded } from '../../core/base/numbers'
import type { TimePlace } from '../../core/data/scan/time-place'
import { imagesOf, readsSeries } from '../../electron/shared/series-images'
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
    const own = session.inputWith(opened.value.inputId)?.scan?.series
    if (!own?.time || !readsSeries(opened.value.recipe)) return []
    return session.inputs
      .flatMap((input) => {
        const { time, patientKey } = input.scan?.series ?? {}
        if (!time || time.group !== own.time?.group || patientKey !== own.patientKey) return []
        const job = imagesOf(input, session.jobs)
        return { input, time, job, images: job?.result ? (job as Finished) : undefined }
      })
      .sort((a, b) => a.time.index - b.time.index)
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

  const home = computed(() => frames.value.findIndex(({ input }) => input.id === opened.value.inputId))
  const chosen = ref<number>()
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
  watch(chosen, readAll)

  const shown = computed(() => frames.value[chosen.value ?? -1]?.images ?? opened.value)
  const label = computed(() => {
    const at = frames.value.findIndex(({ input }) => input.id === shown.value.inputId)
    if (frames.value.length < 2 || at < 0) return undefined
    const [{ by, index, count }, { places, unit }] = [frames.value[at].time, axis.value]
    const name = `${by.charAt(0).toUpperCase()}${by.slice(1)} ${index + 1} of ${count}`
    return unit ? `${name}, ${rounded(places[at])} ${unit}` : name
  })
  const index = computed({ get: () => chosen.value ?? home.value, set: (at) => (chosen.value = at) })
  const step = (by: number) => (index.value = (index.value + by + frames.value.length) % frames.value.length)

  return { frames, axis, index, shown, label, step, readAll }
}
