<script setup lang="ts">
import { computed } from 'vue'
import { listed } from '../../core/base/names'
import { rounded } from '../../core/base/numbers'
import { counted } from '../../electron/shared/wording'
import type { FormPreview } from '../../electron/workers/tasks/preview-scan-form'
import MessageNote from '../ui/MessageNote.vue'

const { shown, error, busy } = defineProps<{
  shown?: FormPreview
  error?: string
  busy: boolean
  assumed: readonly string[]
}>()

const pictures = computed(() => [
  { title: 'Sinogram', png: shown?.sinogram, hint: 'Its waves should run downwards.' },
  { title: 'Middle slice', png: shown?.slice, hint: 'Edges should be sharp and single.' },
])
</script>

<template>
  <section class="stack" aria-label="Preview" :aria-busy="busy">
    <div class="pair">
      <figure v-for="{ title, png, hint } in pictures" :key="title">
        <h2>{{ title }}</h2>
        <div class="frame">
          <img v-if="png" :src="`data:image/png;base64,${png}`" :alt="title" :class="{ busy }" />
          <span v-if="busy" class="spinner" />
        </div>
        <small>{{ hint }}</small>
      </figure>
    </div>
    <div class="row wrap"><slot /></div>
    <p v-if="shown">
      {{ counted(shown.shape[0], 'view') }} of {{ shown.shape[2] }} × {{ shown.shape[1] }} pixels, from
      {{ rounded(shown.ends[0]) }}° to {{ rounded(shown.ends[1]) }}°.
      <span v-if="assumed.length > 0" class="muted"
        >Until you say otherwise, the slice assumes {{ listed(assumed) }}.</span
      >
    </p>
    <p v-if="error && !busy" class="muted">No picture yet. {{ error }}</p>
    <MessageNote v-for="text in busy ? [] : shown?.doubts" :key="text" kind="warning" :text />
  </section>
</template>

<style scoped>
.pair {
  display: grid;
  grid-template-columns: repeat(2, minmax(0, 1fr));
  gap: 10px;
}
.frame {
  position: relative;
  margin: 4px 0;
  aspect-ratio: 1;
  background: #000;
}
img {
  position: absolute;
  width: 100%;
  height: 100%;
}
.busy {
  opacity: 0.5;
}
.spinner {
  position: absolute;
  top: 8px;
  right: 8px;
}
</style>
