import { defineStore } from 'pinia'
import { shallowRef } from 'vue'
import type { Protocol } from '../../core/engine/protocols/offers'
import { api, json } from '../api'
import { useNotices } from './notices'

/** The protocols that the user has saved. */
export const useProtocols = defineStore('protocols', () => {
  const saved = shallowRef<readonly Protocol[]>([])

  async function take(response: Promise<{ json(): Promise<unknown> }>) {
    const { protocols, damaged } = (await json(response)) as { protocols: Protocol[]; damaged: string[] }
    saved.value = protocols
    damaged.forEach(useNotices().fail)
  }

  void take(api.protocols.$get())
  return {
    saved,
    save: (protocol: Protocol) => take(api.protocols.save.$post({ json: protocol })),
    remove: (name: string) => take(api.protocols.remove.$post({ json: { name } })),
  }
})
