import { defineStore } from 'pinia'
import { reactive } from 'vue'
import type { Contrast } from '../viewer/contrast'
import { FITTED, type Camera } from '../viewer/viewport'

export interface View {
  /** By map and unit; a map with none has its automatic one. */
  contrasts: Record<string, Contrast | undefined>
  /** How far through the slices, from 0 to 1. */
  depth: number
  camera: Camera
}

/** Results of one scan share a view, so that a click from one to the next compares like with like. */
export const useViews = defineStore('views', () => {
  const views = reactive<Record<string, View>>({})

  function of(inputId: string): View {
    views[inputId] ??= { contrasts: {}, depth: 0.5, camera: FITTED }
    return views[inputId]
  }

  return { of }
})
