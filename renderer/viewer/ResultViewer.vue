<script setup lang="ts">
import type { Input, Job, ResultInfo } from '../../electron/session/state'
import SliceViewer from './SliceViewer.vue'
import { useResultSlices } from './use-result-slices'

const { job, result } = defineProps<{ job: Job; input: Input; result: ResultInfo }>()

const { mapIndex, plane, index, count, slice, map, contrast, locate } = useResultSlices(job, result.maps)
</script>

<template>
  <SliceViewer
    v-model:contrast="contrast"
    :input
    :title="job.title"
    :slice
    :range="map.range"
    :unit="map.unit"
    :axes="map.axes"
    :locate
    @scroll="index += $event"
  >
    <template #tools>
      <select v-if="result.maps[0].grid.size[2] > 1" v-model="plane" aria-label="Plane">
        <option value="axial">Axial</option>
        <option value="coronal">Coronal</option>
      </select>
      <select v-if="result.maps.length > 1" v-model="mapIndex" aria-label="Map">
        <option v-for="({ name }, place) in result.maps" :key="name" :value="place">{{ name }}</option>
      </select>
    </template>
    <template v-if="slice" #corner>Slice {{ slice.index + 1 }} of {{ map.grid.size[2] }}</template>
    <label v-if="count > 1" class="slider row muted">
      Slice <input v-model.number="index" class="grow" type="range" min="0" :max="count - 1" />
    </label>
  </SliceViewer>
</template>

<style scoped>
.slider {
  gap: 12px;
  padding: 6px 14px;
  border-top: 1px solid var(--line);
  background: var(--panel);
}
</style>
