<script setup lang="ts">
import { useDrop } from './use-drop'

const { hovering, copying, taker } = useDrop()
</script>

<template>
  <div v-if="hovering" class="hovering centred">
    <h1>{{ taker?.prompt ?? 'Drop files or folders to open them' }}</h1>
  </div>
  <div v-else-if="copying" class="copying stack" role="status">
    <p>Copying into your studies: {{ copying.done }} of {{ copying.total }} files</p>
    <progress :max="copying.total" :value="copying.done" />
  </div>
</template>

<style scoped>
.hovering {
  position: fixed;
  z-index: 10;
  inset: 8px;
  border: 2px dashed var(--accent);
  border-radius: 10px;
  background: #0d1117dd;
  pointer-events: none;
}
.copying {
  position: fixed;
  z-index: 10;
  bottom: 24px;
  left: 50%;
  width: 380px;
  padding: 12px 16px;
  border: 1px solid var(--line-strong);
  border-radius: var(--radius);
  background: var(--raised);
  translate: -50%;
}
</style>
