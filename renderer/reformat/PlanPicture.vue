<script setup lang="ts">
import { computed, useTemplateRef } from 'vue'
import { PATIENT_PLANES, type PlaneName } from '../../core/data/review/planes'
import { spanAlong } from '../../core/data/review/reformat'
import type { Placement } from '../../core/geometry/grid'

// A picture of one of the patient's planes, to draw on. Its slot is SVG in patient millimetres, right and down.

type Point = readonly [number, number]

const { volume, plane } = defineProps<{
  volume: Placement
  plane: PlaneName
  label: string
  /** A PNG in base 64. */
  picture?: string
}>()
/** `handle` is the `data-handle` of what was pressed. */
const emit = defineEmits<{ press: [at: Point, handle?: string]; drag: [at: Point, from: Point]; release: [] }>()

const LETTERS = { axial: ['R', 'A'], coronal: ['R', 'H'], sagittal: ['A', 'H'] }

const svg = useTemplateRef('svg')
const box = computed(() => {
  const { across, down } = PATIENT_PLANES[plane]
  const [[x, right], [y, bottom]] = [spanAlong(volume, across), spanAlong(volume, down)]
  return { x, y, width: right - x, height: bottom - y }
})
/** A hundredth of the picture, for handles. */
const unit = computed(() => Math.max(box.value.width, box.value.height) / 100)
const viewBox = computed(() => {
  const [{ x, y, width, height }, margin] = [box.value, 4 * unit.value]
  return `${x - margin} ${y - margin} ${width + 2 * margin} ${height + 2 * margin}`
})

let start: Point | undefined

function pointOf({ clientX, clientY }: PointerEvent): Point {
  const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(svg.value?.getScreenCTM()?.inverse())
  return [x, y]
}

function press(event: PointerEvent) {
  if (event.button !== 0) return
  start = pointOf(event)
  emit('press', start, (event.target as SVGElement).dataset.handle)
  svg.value?.setPointerCapture(event.pointerId)
}

function release() {
  start = undefined
  emit('release')
}
</script>

<template>
  <div class="plan">
    <svg
      ref="svg"
      :viewBox
      role="img"
      :aria-label="label"
      :aria-busy="!picture"
      @pointerdown="press"
      @pointermove="start && emit('drag', pointOf($event), start)"
      @lostpointercapture="release"
    >
      <image v-if="picture" v-bind="box" preserveAspectRatio="none" :href="`data:image/png;base64,${picture}`" />
      <slot :box :unit />
    </svg>
    <b class="left">{{ LETTERS[plane][0] }}</b>
    <b class="top">{{ LETTERS[plane][1] }}</b>
  </div>
</template>

<style scoped>
.plan {
  position: relative;
  background: #000;
  user-select: none;
}
svg {
  position: absolute;
  width: 100%;
  height: 100%;
  cursor: crosshair;
  touch-action: none;
}
svg :deep(:is(line, rect, circle)) {
  stroke: #ffd54a;
  stroke-width: 1.5;
  fill: transparent;
  vector-effect: non-scaling-stroke;
}
svg :deep(.faint) {
  stroke-width: 1;
  opacity: 0.4;
  pointer-events: none;
}
svg :deep([data-handle]) {
  cursor: move;
}
svg :deep(circle) {
  fill: #ffd54a;
}
b {
  position: absolute;
  color: #fff;
  font-size: 12px;
  pointer-events: none;
}
.left {
  top: 50%;
  left: 4px;
}
.top {
  top: 2px;
  left: 50%;
}
</style>
