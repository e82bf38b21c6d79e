import { defineStore } from 'pinia'
import { ref, shallowRef } from 'vue'
import type { Decision } from '../../electron/receiving/decisions'
import type { NodeSettings, ReceivingView } from '../../electron/session/receiving-service'
import type { Rules } from '../../electron/shared/rules'
import { api, json } from '../api'

export const TABS = ['Series', 'Rules', 'Set-up', 'Log'] as const

/** A mirror of the receiving node, for as long as its page asks. */
export const useReceiving = defineStore('receiving', () => {
  const view = shallowRef<ReceivingView>()
  const tab = ref<(typeof TABS)[number]>('Series')
  let latest = 0

  async function load() {
    const turn = ++latest
    const answer = (await json<unknown>(api.receiving.$get())) as ReceivingView
    if (turn === latest || !view.value) view.value = answer
  }

  const thenLoad = (request: Promise<unknown>) => request.finally(load)

  return {
    ...{ view, tab, load },
    configure: (change: Partial<NodeSettings>) =>
      thenLoad(api.receiving.settings.$post({ json: { ...view.value!.settings!, ...change } })),
    saveRules: (change: Partial<Rules>) =>
      thenLoad(api.receiving.rules.$post({ json: { ...view.value!.rules!, ...change } })),
    decide: (decision: Decision) => thenLoad(api.receiving.decide.$post({ json: decision })),
  }
})
