<script setup lang="ts">
import { ref, useTemplateRef } from 'vue'
import { rounded } from '../../core/base/numbers'
import { RAMPS } from '../../core/data/review/colours'
import { unitLabel } from '../format'
import { useDrawing } from './use-drawing'
import type { Painted } from './use-pictures'

const { coat } = defineProps<{ coat: Painted }>()

const [WIDTH, HEIGHT] = [104, 7]

useDrawing(useTemplateRef('canvas'), ref([WIDTH, HEIGHT] as const), (context) => {
  const gradient = context.createLinearGradient(0, 0, WIDTH, 0)
  RAMPS[coat.ramp].forEach((colour, place, all) => gradient.addColorStop(place / (all.length - 1), colour))
  context.fillStyle = gradient
  context.fillRect(0, 0, WIDTH, HEIGHT)
})
</script>

<template>
  <figure>
    <figcaption>{{ coat.layer.label }} {{ unitLabel(coat.layer.unit) }}</figcaption>
    <canvas ref="canvas" />
    <p class="row">
      <span>{{ rounded(coat.low) }}</span> <span>{{ rounded(coat.high) }}</span>
    </p>
  </figure>
</template>

<style scoped>
figure {
  width: min(104px, 25cqw);
  margin: 2px 0 4px auto;
  color: #fff;
}
canvas {
  display: block;
  width: 100%;
  height: 7px;
  outline: 1px solid #fff4;
}
p {
  justify-content: space-between;
}
</style>
