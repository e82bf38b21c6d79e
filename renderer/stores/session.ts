import type { InferResponseType } from 'hono/client'
import { defineStore } from 'pinia'
import { computed, reactive, ref, shallowRef, watch } from 'vue'
import { messageOf } from '../../core/base/errors'
import type { DeviceChoice } from '../../core/data/job'
import type { ReconstructMessage } from '../../electron/api/messages'
import { hasRow, imagesOf } from '../../electron/shared/series-images'
import type { Input, Job, SessionChanges } from '../../electron/shared/state'
import { firstInTime, timePointsOf } from '../../electron/shared/time-points'
import type { Preferences } from '../../electron/workspace/formats'
import { api, json } from '../api'
import { useNotices } from './notices'

const RETRY_MS = 2000

/** Pages that `selectedId` can name, in place of an input or a job. */
export const PAGES = {
  start: 'start',
  jobs: 'jobs',
  pacs: 'pacs',
  calibrate: 'calibrate',
  water: 'water',
  receiving: 'receiving',
  computer: 'computer',
}

/** An item that has not changed stays the same object, so that what shows it is left alone. */
function merged<Item extends { id: string }>(old: readonly Item[], fresh: readonly (Item | string)[]): readonly Item[] {
  if (old.length === fresh.length && old.every(({ id }, place) => id === fresh[place])) return old
  const known = new Map(old.map((item) => [item.id, item]))
  return fresh.flatMap((item) => (typeof item === 'string' ? (known.get(item) ?? []) : item))
}

/** A mirror of the back end's session, and which of its inputs or jobs is on show. */
export const useSession = defineStore('session', () => {
  const about = shallowRef<InferResponseType<typeof api.about.$get>>()
  const preferences = reactive<Preferences>({})
  const inputs = shallowRef<readonly Input[]>([])
  const jobs = shallowRef<readonly Job[]>([])
  const pacs = shallowRef<SessionChanges['pacs']>({ entries: [], damaged: [], retrievals: [] })
  const receiving = shallowRef<SessionChanges['receiving']>({ on: false, waiting: 0, troubled: false })
  const aliases = shallowRef<SessionChanges['aliases']>({})
  const troubles = shallowRef<readonly string[]>([])
  /** Why the back end cannot be reached. */
  const lost = ref<string>()
  const selectedId = ref<string>()
  let revision = 0

  const job = computed(() => jobs.value.find(({ id }) => id === selectedId.value))
  const inputWith = (wanted?: string) => inputs.value.find(({ id }) => id === (aliases.value[wanted ?? ''] ?? wanted))
  const input = computed(() => inputWith(job.value?.inputId ?? selectedId.value))
  const timePoints = (one: Input) => timePointsOf(one, inputs.value)
  const listed = (one: Input) => firstInTime(one, inputs.value)
  const jobsOf = (id: string) => jobs.value.filter(({ inputId }) => inputId === id)

  /** What Export and Send act on: the result, or the series' own images. */
  const shown = computed(
    () => job.value ?? (input.value && !input.value.error ? imagesOf(input.value, jobs.value) : undefined),
  )

  watch(
    () => job.value && input.value && !hasRow(job.value, input.value, jobs.value) && input.value.id,
    (series) => series && (selectedId.value = series),
  )

  watch(
    () => aliases.value[selectedId.value ?? ''],
    (twin) => {
      if (!twin) return
      selectedId.value = twin
      useNotices().tell('These images are in the list already.')
    },
  )

  async function refresh(wait = false) {
    const state = (await json<unknown>(api.changes.$post({ json: { since: revision, wait } }))) as SessionChanges
    if (state.revision <= revision) return
    const shownInput = input.value?.id
    if (revision > 0 && state.opened && state.opened.revision > revision) selectedId.value = state.opened.id
    revision = state.revision
    inputs.value = merged(inputs.value, state.inputs)
    jobs.value = merged(jobs.value, state.jobs)
    pacs.value = state.pacs
    receiving.value = state.receiving
    troubles.value = state.troubles
    if (JSON.stringify(aliases.value) !== JSON.stringify(state.aliases)) aliases.value = state.aliases
    if (shownInput && !input.value) selectedId.value = inputWith(shownInput)?.id
  }

  async function start() {
    const known = await json(api.about.$get())
    await refresh()
    Object.assign(preferences, known.preferences)
    selectedId.value = preferences.selectedId
    about.value = known
    // It is a convenience, and a back end that has gone is reported elsewhere.
    watch(
      () => ({ ...preferences, exportFolder: undefined, selectedId: selectedId.value ?? PAGES.start }),
      (json) => api.preferences.$post({ json }).catch(() => undefined),
    )
  }

  async function follow(): Promise<never> {
    for (;;) {
      try {
        await (about.value ? refresh(!lost.value) : start())
        lost.value = undefined
      } catch (error) {
        lost.value = messageOf(error)
        await new Promise((resolve) => setTimeout(resolve, RETRY_MS))
      }
    }
  }

  async function show(created: Promise<{ id: string }>) {
    const { id } = await created
    await refresh()
    selectedId.value = id
  }

  /** After a restart, a scan is only listed until its files have been read again. */
  async function current(id: string): Promise<Input | undefined> {
    await api.inputs[':id'].refresh.$post({ param: { id } })
    await refresh()
    return inputWith(id)
  }

  const enqueue = (order: ReconstructMessage) => json(api.jobs.$post({ json: order }))
  const runAgain = (id: string, device?: DeviceChoice) =>
    json(api.jobs[':id'].again.$post({ param: { id }, json: { device } }))

  return {
    ...{ about, preferences, inputs, jobs, pacs, receiving, troubles, lost, selectedId, input, job, shown },
    ...{ inputWith, timePoints, listed, jobsOf, follow, refresh, show, current, enqueue, runAgain },
    open: (...sources: string[]) => show(json(api.inputs.$post({ json: { sources } }))),
    cancel: (id: string) => api.jobs[':id'].cancel.$post({ param: { id } }),
    stopAndKeep: (id: string) => api.jobs[':id'].keep.$post({ param: { id } }),
    removeInput: (id: string) => api.inputs[':id'].$delete({ param: { id } }),
    removeJob: (id: string) => api.jobs[':id'].$delete({ param: { id } }),
  }
})
