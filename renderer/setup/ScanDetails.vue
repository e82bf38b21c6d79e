<script setup lang="ts">
import { computed } from 'vue'
import GeometryDrawing from '../geometry/GeometryDrawing.vue'
import SpectrumButtons from '../spectrum/SpectrumButtons.vue'
import FactList from '../ui/FactList.vue'
import type { Setup } from './use-setup'

const { setup } = defineProps<{ setup: Setup; angle?: number }>()
const emit = defineEmits<{ describe: [] }>()

/** The scan's geometry with the axis that the user has set. */
const layout = computed(() => {
  const { layout } = setup.scan
  const axis = Number(setup.recipe?.settings?.axis)
  if (!layout || Number.isNaN(axis)) return layout
  return { ...layout, geometry: { ...layout.geometry, centre: [axis, layout.geometry.centre[1]] as const } }
})
</script>

<template>
  <section class="details stack" aria-label="About the scan">
    <header>
      <h1>{{ setup.scan.name }}</h1>
      <span v-if="setup.scan.simulated" class="badge">Simulated</span>
      <small v-else class="source clipped" :title="setup.input.source">{{ setup.input.source }}</small>
    </header>
    <FactList :facts="setup.scan.facts" />
    <SpectrumButtons :input-id="setup.input.id" :beams="setup.scan.beams" />
    <div v-if="setup.scan.editable"><button class="button" @click="emit('describe')">Geometry and files…</button></div>
    <GeometryDrawing v-if="layout" :layout :angle />
  </section>
</template>

<style scoped>
.details {
  font-size: 12px;
}
h1 {
  font-size: 15px;
}
.source {
  display: block;
}
.details :deep(dl) {
  column-gap: 10px;
}
</style>
