import type { InferResponseType } from 'hono/client'
import { defineStore } from 'pinia'
import { computed, ref, shallowRef } from 'vue'
import { messageOf } from '../../core/errors'
import type { ReconstructMessage } from '../../electron/api/messages'
import type { Input, Job, SessionState } from '../../electron/session/state'
import { api, json } from '../api'

const RETRY_MS = 2000

/** An item that has not changed stays the same object, so that what shows it is left alone. */
function merged<Item extends { id: string }>(old: readonly Item[], fresh: readonly Item[]): Item[] {
  return fresh.map((item) => old.find((kept) => kept.id === item.id && same(kept, item)) ?? item)
}

const same = (a: object, b: object) => JSON.stringify(a) === JSON.stringify(b)

/** A mirror of the back end's session, and which of its inputs or jobs is on show. */
export const useSession = defineStore('session', () => {
  const about = shallowRef<InferResponseType<typeof api.about.$get>>()
  const inputs = shallowRef<readonly Input[]>([])
  const jobs = shallowRef<readonly Job[]>([])
  const pacs = shallowRef<SessionState['pacs']>({ entries: [], damaged: [], retrievals: [] })
  const atRisk = ref<string>()
  /** Why the back end cannot be reached. */
  const lost = ref<string>()
  const selectedId = ref<string>()
  let revision = 0

  const job = computed(() => jobs.value.find(({ id }) => id === selectedId.value))
  const input = computed(() => inputs.value.find(({ id }) => id === (job.value?.inputId ?? selectedId.value)))
  const jobsOf = (id: string) => jobs.value.filter(({ inputId }) => inputId === id)

  /** With 0 it answers at once; with the current revision, at the next change. */
  async function refresh(after = 0) {
    const state = (await json<unknown>(
      api.state[':after{[0-9]+}'].$get({ param: { after: `${after}` } }),
    )) as SessionState
    if (state.revision <= revision) return
    const shownInput = input.value?.id
    const first = revision === 0
    revision = state.revision
    inputs.value = merged(inputs.value, state.inputs)
    jobs.value = merged(jobs.value, state.jobs)
    pacs.value = state.pacs
    atRisk.value = state.atRisk
    if (first) selectedId.value = (state.jobs.at(-1) ?? state.inputs.at(-1))?.id
    else if (shownInput && !input.value) {
      selectedId.value = (state.inputs.find(({ id }) => id === shownInput) ?? state.inputs.at(-1))?.id
    }
  }

  async function follow(): Promise<never> {
    for (;;) {
      try {
        const known = about.value ?? (await json(api.about.$get()))
        await refresh(lost.value ? 0 : revision)
        about.value = known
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

  return {
    ...{ about, inputs, jobs, pacs, atRisk, lost, selectedId, input, job, jobsOf, follow },
    open: (source: string) => show(json(api.inputs.$post({ json: { source } }))),
    reconstruct: (order: ReconstructMessage) => show(json(api.jobs.$post({ json: order }))),
    cancel: (id: string) => api.jobs[':id'].cancel.$post({ param: { id } }),
    closeInput: (id: string) => api.inputs[':id'].$delete({ param: { id } }),
    removeJob: (id: string) => api.jobs[':id'].$delete({ param: { id } }),
  }
})
