<script setup lang="ts">
import { computed } from 'vue'
import { clamp } from '../../core/base/numbers'
import type { Input } from '../../electron/shared/state'
import { imageAt, sliceLabel, type Acquired } from '../viewer/planes/acquired'
import SliceViewer from '../viewer/SliceViewer.vue'
import { useLatest } from '../viewer/use-latest'
import { useViews } from '../viewer/views-store'
import { examine } from './examine'

// A series' images one by one, while the whole is being read. The full viewer takes over its slice and window.

const { input, acquired } = defineProps<{ input: Input; acquired: Acquired }>()
const chosen = defineModel<number>()

const view = useViews().of(input.id)
const index = computed({
  get: () => chosen.value ?? imageAt(acquired, view.focus),
  set: (wanted) => (chosen.value = clamp(wanted, 0, acquired.depths.length - 1)),
})
const shown = useLatest(
  () => index.value,
  async () => {
    const question = { kind: 'image', index: index.value, channel: 0 } as const
    // The reading of the whole series names a damaged file.
    return { ...question, ...(await examine(input.id, question).catch(() => undefined)) }
  },
)
</script>

<template>
  <SliceViewer
    v-model:contrast="view.contrasts[shown?.unit ?? '']"
    as-scanned
    title=""
    :input
    :slice="shown?.slice"
    :unit="shown?.unit"
    :axes="shown?.axes"
    :first-contrast="input.scan?.series?.window"
    @scroll="index += $event"
  >
    <template v-if="shown" #corner>{{ sliceLabel(acquired, shown.index) }}</template>
    <template #footer>
      <span class="spinner" />
      <small>Reading all {{ acquired.depths.length }} images, for the other planes and tools…</small>
      <input
        v-model.number="index"
        class="grow"
        type="range"
        aria-label="Position"
        min="0"
        :max="acquired.depths.length - 1"
      />
    </template>
  </SliceViewer>
</template>
