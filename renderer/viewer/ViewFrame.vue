<script setup lang="ts">
import type { Vec3 } from '../../core/geometry/vector'
import { edgeLetters } from './orientation'

defineProps<{
  /** The lines of the top left corner. */
  heading: readonly (string | undefined)[]
  simulated?: boolean
  /** Where right and down point in the patient. */
  axes?: readonly Vec3[]
}>()
</script>

<template>
  <div class="view">
    <slot />
    <div class="overlay top left">
      <p v-for="(line, place) in heading.filter(Boolean)" :key="place" class="clipped">{{ line }}</p>
    </div>
    <div class="overlay top right">
      <p v-if="simulated" class="simulated">Simulated</p>
      <slot name="legend" />
    </div>
    <div class="overlay bottom left"><slot name="probe" /></div>
    <div class="overlay bottom right"><slot name="corner" /></div>
    <b v-for="(letters, edge) in axes && edgeLetters(axes)" :key="edge" class="overlay" :class="edge">{{ letters }}</b>
  </div>
</template>

<style scoped>
.view {
  position: relative;
  display: grid;
  flex: 1;
  place-items: center;
  overflow: hidden;
  background: #000;
  contain: strict;
}
.view > :deep(canvas) {
  position: absolute;
  width: 100%;
  height: 100%;
  outline: none;
  cursor: crosshair;
  touch-action: none;
}
.view > :deep(canvas.pan) {
  cursor: grab;
}
.view > :deep(canvas.zoom) {
  cursor: zoom-in;
}
.view > :deep(canvas.handle) {
  cursor: move;
}
.view > :deep(canvas.marks) {
  pointer-events: none;
}
.overlay {
  position: absolute;
  max-width: calc(50% - 20px);
  color: #9fd0f0;
  font-size: 11.5px;
  line-height: 1.35;
  text-shadow:
    0 0 2px #000,
    0 0 2px #000,
    0 0 3px #000,
    0 1px 1px #000;
  pointer-events: none;
  user-select: none;
}
b.overlay {
  color: #fff;
  font-size: 12px;
}
.top {
  top: 6px;
}
.bottom {
  bottom: 6px;
}
.left {
  left: 8px;
}
.right {
  right: 8px;
  text-align: right;
}
.bottom.right {
  max-width: none;
  white-space: nowrap;
}
.simulated {
  color: var(--warning);
}
.overlay :deep(strong) {
  color: #fff;
  font-size: 13px;
}
</style>
