<script setup lang="ts">
import { computed } from 'vue'
import CaptureSection from '../capture/CaptureSection.vue'
import { basisOf } from '../layers'
import { useReview } from '../review'
import CompareSection from './CompareSection.vue'
import EnergySection from './EnergySection.vue'
import MeasurementSection from './MeasurementSection.vue'
import OverlaySection from './OverlaySection.vue'
import PetSection from './PetSection.vue'
import TimeSection from './TimeSection.vue'
import VolumeSection from './VolumeSection.vue'

const { job, panes, shown } = useReview()
const hasPlanes = computed(() => panes.value[0] !== 'volume')
</script>

<template>
  <div class="review stack">
    <VolumeSection v-if="panes.includes('volume')" />
    <TimeSection v-if="shown.time.frames.value.length > 1" />
    <PetSection v-if="shown.own.value.kind === 'activity'" />
    <CompareSection v-if="hasPlanes && shown.rivals.value.length + shown.prior.unread.value.length > 0" />
    <EnergySection v-if="basisOf(job).length > 0" />
    <OverlaySection v-if="(hasPlanes && shown.overlays.value.length > 0) || shown.own.value.kind === 'activity'" />
    <MeasurementSection v-if="hasPlanes" />
    <CaptureSection />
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
