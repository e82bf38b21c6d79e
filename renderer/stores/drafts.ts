import { defineStore } from 'pinia'
import { effectScope, reactive, watch } from 'vue'
import type { Draft } from '../../electron/shared/draft'
import type { Input } from '../../electron/shared/state'
import { api } from '../api'
import { blankDraft } from './draft'
import { useSession } from './session'

const SAVE_AFTER_MS = 300

/** What has been typed into each scan's form. It is kept in the workspace. */
export const useDrafts = defineStore('drafts', () => {
  const drafts = new Map<string, Draft>()
  // Saving must outlast the page that first asked for a draft.
  const scope = effectScope()

  function of(input: Input): Draft {
    const { id, draft: stored } = useSession().listed(input)
    const known = drafts.get(id)
    if (known) return known
    const draft = reactive(structuredClone(stored) ?? blankDraft())
    drafts.set(id, draft)
    // The scan may have been removed meanwhile.
    const save = () => api.inputs[':id'].draft.$post({ param: { id }, json: draft }).catch(() => undefined)
    scope.run(() =>
      watch(draft, (_now, _before, onCleanup) => {
        const timer = setTimeout(save, SAVE_AFTER_MS)
        onCleanup(() => clearTimeout(timer))
      }),
    )
    return draft
  }

  return { of }
})
