import { defineStore } from 'pinia'
import { ref } from 'vue'
import { messageOf } from '../../core/base/errors'

const GOOD_NEWS_MS = 6000

/** Messages that float over the window. Failures stay until they are dismissed. */
export const useNotices = defineStore('notices', () => {
  const shown = ref(new Map<string, 'done' | 'error'>())

  const dismiss = (text: string) => void shown.value.delete(text)
  const fail = (error: unknown) => void shown.value.set(messageOf(error), 'error')

  function tell(text: string) {
    shown.value.set(text, 'done')
    setTimeout(() => dismiss(text), GOOD_NEWS_MS)
  }

  return { shown, dismiss, fail, tell }
})
