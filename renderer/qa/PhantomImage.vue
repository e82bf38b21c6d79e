<script setup lang="ts">
import { computed } from 'vue'
import { waterRegions } from '../../core/data/review/water-phantom'
import type { ShownCheck } from '../../electron/workers/tasks/check-water'
import { formatFixed } from '../format'

const { image, waterHu } = defineProps<{ image: ShownCheck['image']; waterHu: number }>()

const regions = computed(() => waterRegions(image.water))
const small = computed(() =>
  [regions.value.centre, ...regions.value.outer].map((circle, at) => ({
    ...circle,
    hu: formatFixed([waterHu, ...image.outerHu][at], 1),
    // Each label lies on the side of its region that is away from the wall.
    labelY: circle.y + circle.radius * (at === 3 ? -1.9 : 1.9),
  })),
)
const viewBox = computed(() => {
  const { x, y, radius } = image.water
  return [x - 1.25 * radius, y - 1.25 * radius, 2.5 * radius, 2.5 * radius].join(' ')
})
</script>

<template>
  <figure>
    <svg :viewBox role="img" aria-label="The phantom with its regions" :font-size="0.09 * image.water.radius">
      <image
        :href="`data:image/png;base64,${image.picture}`"
        :x="-image.pixelSize[0] / 2"
        :y="-image.pixelSize[1] / 2"
        :width="image.width * image.pixelSize[0]"
        :height="image.height * image.pixelSize[1]"
        preserveAspectRatio="none"
      />
      <circle class="noise" :cx="regions.noise.x" :cy="regions.noise.y" :r="regions.noise.radius" />
      <g v-for="({ x, y, radius, hu, labelY }, at) in small" :key="at">
        <circle :cx="x" :cy="y" :r="radius" />
        <text :x :y="labelY">{{ hu }}</text>
      </g>
    </svg>
    <figcaption>
      <small>
        Slice {{ image.place }}, {{ Math.round(2 * image.water.radius) }} mm of water, W {{ image.window }} L 0. The
        numbers are means in HU. Noise is taken in the dashed circle.
      </small>
    </figcaption>
  </figure>
</template>

<style scoped>
svg {
  display: block;
  width: 100%;
  margin-bottom: 4px;
  background: #000;
  print-color-adjust: exact;
}
circle {
  fill: none;
  stroke: #ffe14d;
  stroke-width: 2px;
  vector-effect: non-scaling-stroke;
}
.noise {
  stroke: #6fe0ff;
  stroke-dasharray: 6 4;
}
text {
  fill: #ffe14d;
  stroke: #000;
  stroke-width: 0.22em;
  stroke-linejoin: round;
  paint-order: stroke;
  font-weight: 600;
  text-anchor: middle;
  dominant-baseline: central;
}
</style>
