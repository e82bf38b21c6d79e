<script setup lang="ts">
import { computed } from 'vue'
import { rounded } from '../../core/base/numbers'
import type { ScanLayout } from '../../core/data/scan/layout'
import { frontView, sideView } from './drawing'

const { layout, angle } = defineProps<{ layout: ScanLayout; angle?: number }>()

const front = computed(() => frontView(layout, angle))
const side = computed(() => (layout.geometry.rows > 1 ? sideView(layout) : undefined))
/** Only for a patient who lies head first and supine are the scanner's directions the patient's. */
const usual = computed(() => (layout.geometry.patientPosition ?? 'HFS') === 'HFS')
</script>

<template>
  <figure class="box">
    <svg viewBox="-128 -118 256 240" role="img" aria-label="The scanner, seen along its axis">
      <path class="axes" d="M-112 0H112m-5 -3l5 3l-5 3M0 -112V112m-3 -5l3 5l3 -5" />
      <text x="126" y="-6" text-anchor="end">x{{ usual ? ' left' : '' }}</text>
      <text x="6" y="118">y{{ usual ? ' back' : '' }}</text>
      <polyline class="orbit" :points="front.orbit" />
      <polygon class="beam" :points="front.beam" />
      <circle class="field" :r="front.field" />
      <polyline class="detector" :points="front.detector" />
      <text :x="front.firstColumn[0]" :y="front.firstColumn[1] + 3" text-anchor="middle">0</text>
      <path
        class="source"
        d="M-3 -3L4 0L-3 3z"
        :transform="`translate(${front.arrow.at[0]} ${front.arrow.at[1]}) rotate(${front.arrow.heading})`"
      />
      <circle class="source" data-testid="source" :cx="front.source[0]" :cy="front.source[1]" r="4" />
    </svg>
    <svg v-if="side" viewBox="-128 -40 256 80" role="img" aria-label="The scanner, seen from the side">
      <polygon class="beam" :points="side.beam" />
      <path class="axes" :d="`M${side.axis} 36V-36m-3 5l3 -5l3 5`" />
      <text :x="side.axis - 6" y="-30" text-anchor="end">z{{ usual ? ' head' : '' }}</text>
      <path class="detector" :d="`M100 ${side.top}V${Math.max(side.bottom, side.top + 1)}`" />
      <text x="105" :y="side.top + 3">0</text>
      <circle class="source" cx="-100" r="4" />
      <text v-if="side.travel" x="-100" y="34">The source moves {{ rounded(side.travel) }} mm along z</text>
    </svg>
    <figcaption class="row wrap muted">
      <span><b class="source">●</b> Source at {{ rounded(angle ?? layout.angles[0]) }}°</span>
      <span><b class="field">○</b> Field of view</span>
      <span><b class="detector">━</b> Detector, from pixel 0</span>
    </figcaption>
  </figure>
</template>

<style scoped>
figure {
  padding: 6px;
}
svg {
  display: block;
  fill: none;
  stroke-linejoin: round;
}
text {
  fill: var(--muted);
  font-size: 11px;
}
.axes {
  stroke: var(--line-strong);
}
.orbit {
  stroke: var(--warning);
  stroke-dasharray: 2 3;
  opacity: 0.7;
}
.beam {
  fill: #e8bb6222;
  stroke: #e8bb6255;
}
.source {
  color: var(--warning);
  fill: currentcolor;
}
.detector {
  color: var(--accent);
  stroke: currentcolor;
  stroke-width: 3;
}
.field {
  color: var(--good);
  stroke: currentcolor;
}
figcaption {
  gap: 0 12px;
  padding: 2px 4px;
  font-size: 11px;
}
</style>
