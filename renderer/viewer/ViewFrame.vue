<script setup lang="ts">
import type { Vec3 } from '../../core/geometry/vector'
import PatientBanner from '../patients/PatientBanner.vue'
import { usePatients } from '../patients/patients-store'
import type { Caption } from './caption'
import { edgeLetters } from './orientation'
import { hasPatientSides } from './patient-sides'

defineProps<{
  caption: Caption
  /** The lines under the patient. */
  heading: readonly (string | undefined)[]
  /** Where right and down point in the patient. */
  axes?: readonly Vec3[]
}>()

const patients = usePatients()
</script>

<template>
  <div class="view">
    <slot />
    <div class="overlay top left">
      <PatientBanner v-if="caption.patient" :patient="caption.patient" :flags="patients.flagsOf(caption.patient)" />
      <p v-for="(line, place) in heading.filter(Boolean)" :key="place" class="heading">{{ line }}</p>
    </div>
    <div class="overlay top right">
      <p v-for="line in caption.facts" :key="line">
        <template v-for="(part, place) in line.split(' · ')" :key="place"
          >{{ place ? ' · ' : '' }}<span class="whole">{{ part }}</span></template
        >
      </p>
      <p v-if="caption.suv?.length" data-testid="suv">
        <template v-for="({ text, edited }, place) in caption.suv" :key="text">
          {{ place ? ' · ' : '' }}<span :class="{ mark: edited }">{{ text }}{{ edited ? ' (edited)' : '' }}</span>
        </template>
      </p>
      <p v-for="{ label } in caption.marks" :key="label" class="mark">{{ label }}</p>
      <slot name="legend" />
    </div>
    <div class="overlay bottom left"><slot name="probe" /></div>
    <div class="overlay bottom right"><slot name="corner" /></div>
    <b
      v-for="(letters, edge) in axes && hasPatientSides() ? edgeLetters(axes) : {}"
      :key="edge"
      class="overlay"
      :class="edge"
      >{{ letters }}</b
    >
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
  container-type: size;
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
  overflow-wrap: anywhere;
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
.overlay :deep(.badge) {
  font-size: inherit;
  text-shadow: none;
}
.mark {
  color: var(--warning);
}
.overlay :deep(strong) {
  color: #fff;
  font-size: 1.13em;
}
.whole {
  white-space: nowrap;
}
@container (width < 400px) or (height < 300px) {
  div.overlay {
    font-size: 10px;
    line-height: 1.25;
  }
}
@container (height < 340px) {
  .heading {
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
}
/* The corners must end above the letters at the sides. The patient and the marks are never cut. */
@container (height < 240px) {
  div.overlay {
    font-size: 9.5px;
    line-height: 1.15;
  }
  div.top {
    top: 3px;
    max-width: calc(50% - 12px);
  }
  div.left {
    left: 4px;
  }
  div.right {
    right: 4px;
  }
  .heading:first-of-type:nth-last-of-type(n + 3) {
    display: none;
  }
}
</style>
