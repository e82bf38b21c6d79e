import { computed, ref, shallowRef, watch, type Ref } from 'vue'
import { MAX_MEASUREMENTS, type Measurement } from '../../../core/data/review/measurement'
import type { Job } from '../../../electron/shared/state'
import { api } from '../../api'
import { useNotices } from '../../stores/notices'

/** A result's measurements. Changes show at once, and go to the back end in order. */
export function useMeasurements(job: Readonly<Ref<Job>>) {
  const notices = useNotices()
  const kept = shallowRef(job.value.measurements ?? [])
  /** One that is being drawn or dragged. */
  const draft = shallowRef<Measurement>()
  const selected = ref<number>()
  let saving = Promise.resolve()
  let unsaved = 0
  const earlier: (readonly Measurement[])[] = []
  const undone: typeof earlier = []

  watch(
    () => job.value.measurements,
    (stored = []) => unsaved === 0 && (kept.value = stored),
  )

  function save(measurements: readonly Measurement[]) {
    const message = { param: { id: job.value.id }, json: { measurements } }
    kept.value = measurements
    unsaved++
    saving = saving
      .then(async () => void (await api.review[':id'].measurements.$post(message)))
      .catch((error: Error) => notices.fail(`The measurements were not saved. ${error.message}`))
      .finally(() => unsaved--)
  }

  function change(measurements: readonly Measurement[]) {
    earlier.push(kept.value)
    undone.length = 0
    save(measurements)
  }

  const withOne = (one: Measurement) =>
    [...kept.value.filter(({ number }) => number !== one.number), one].sort((a, b) => a.number - b.number)

  function put(measurement: Measurement) {
    draft.value = undefined
    const measurements = withOne(measurement)
    if (measurements.length > MAX_MEASUREMENTS) {
      return notices.fail(`A result can have at most ${MAX_MEASUREMENTS} measurements. Remove one first.`)
    }
    selected.value = measurement.number
    change(measurements)
  }

  function remove(removed: number) {
    draft.value = selected.value = undefined
    change(kept.value.filter(({ number }) => number !== removed))
  }

  function restore(from: typeof earlier, to: typeof earlier) {
    const last = from.pop()
    draft.value = selected.value = undefined
    if (!last) return
    to.push(kept.value)
    save(last)
  }

  return {
    ...{ draft, selected, put, remove },
    undo: () => restore(earlier, undone),
    redo: () => restore(undone, earlier),
    all: computed(() => (draft.value ? withOne(draft.value) : kept.value)),
    nextNumber: () => (kept.value.at(-1)?.number ?? 0) + 1,
    abandon: () => void (draft.value = undefined),
  }
}
