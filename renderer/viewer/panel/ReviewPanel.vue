<script setup lang="ts">
import { basisOf } from '../layers'
import { useReview } from '../review'
import CompareSection from './CompareSection.vue'
import EnergySection from './EnergySection.vue'
import MeasurementSection from './MeasurementSection.vue'
import OverlaySection from './OverlaySection.vue'
import VolumeSection from './VolumeSection.vue'

const { job, panes, shown } = useReview()
</script>

<template>
  <div class="review stack">
    <VolumeSection v-if="panes.includes('volume')" />
    <template v-if="panes[0] !== 'volume'">
      <CompareSection v-if="shown.rivals.value.length > 0" />
      <EnergySection v-if="basisOf(job).length > 0" />
      <OverlaySection v-if="shown.overlays.value.length > 0 || shown.own.value.kind === 'activity'" />
      <MeasurementSection />
    </template>
  </div>
</template>

<style scoped>
.review {
  gap: 16px;
}
.review > * {
  gap: 6px;
}
.review :deep(input[type='range']) {
  min-width: 0;
}
</style>
