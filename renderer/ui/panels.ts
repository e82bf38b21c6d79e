import { defineStore } from 'pinia'
import { computed, reactive, ref } from 'vue'

export type Panel = 'list' | 'tasks'

/** The narrowest windows, in CSS pixels, in which the image keeps over half of the width beside these. */
const ROOM_FOR = { list: 1150, details: 1800 }

/** Which side panels are folded. The list folds by itself in a narrow window, until the user chooses. */
export const usePanels = defineStore('panels', () => {
  const width = ref(innerWidth)
  addEventListener('resize', () => (width.value = innerWidth))
  const chosen = reactive<Partial<Record<Panel, boolean>>>({})

  return {
    folded: computed(() => ({ list: chosen.list ?? width.value < ROOM_FOR.list, tasks: chosen.tasks ?? false })),
    /** A scan's details can have a column of their own. */
    roomy: computed(() => width.value >= ROOM_FOR.details),
    fold: (panel: Panel, folded: boolean) => void (chosen[panel] = folded),
  }
})
