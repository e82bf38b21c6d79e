import { defineStore } from 'pinia'
import { shallowRef, type Component } from 'vue'
import ConfirmDialog from '../ui/ConfirmDialog.vue'

interface OpenDialog {
  readonly component: Component
  readonly props: object
  readonly close: (answer?: unknown) => void
}

/** Modal dialogs, one over another. A dialog is a component that emits `close`, with its answer if it has one. */
export const useDialogs = defineStore('dialogs', () => {
  const stack = shallowRef<readonly OpenDialog[]>([])

  function ask<Answer>(component: Component, props: object): Promise<Answer | undefined> {
    return new Promise((resolve) => {
      const close = (answer?: unknown) => {
        stack.value = stack.value.filter((dialog) => dialog.close !== close)
        resolve(answer as Answer | undefined)
      }
      stack.value = [...stack.value, { component, props, close }]
    })
  }

  const confirm = (title: string, text: string, action: string) => ask<true>(ConfirmDialog, { title, text, action })

  return { stack, ask, confirm }
})
