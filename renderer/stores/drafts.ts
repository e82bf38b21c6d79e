import { defineStore } from 'pinia'
import { reactive } from 'vue'
import type { Draft } from '../setup/draft'

/** What has been typed into each scan's form, kept while other things are on show. */
export const useDrafts = defineStore('drafts', () => {
  const drafts = reactive<Record<string, Draft>>({})

  function of(inputId: string): Draft {
    drafts[inputId] ??= { settings: {}, size: ['', '', ''], voxel: ['', '', ''], device: 'auto', units: '' }
    return drafts[inputId]
  }

  return { of }
})
