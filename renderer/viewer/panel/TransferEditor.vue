<script setup lang="ts">
import { computed, ref, useId } from 'vue'
import { clamp, rounded } from '../../../core/base/numbers'
import type { DisplayWindow } from '../../../core/data/result/auto-window'
import type { Unit } from '../../../core/data/result/result'
import { transferAt, type Transfer, type TransferPoint } from '../../../core/data/review/transfer'
import { unitLabel } from '../../format'
import IconButton from '../../ui/IconButton.vue'
import NumberField from '../NumberField.vue'

const { span, histogram } = defineProps<{ span: DisplayWindow; histogram: readonly number[]; unit: Unit }>()
const transfer = defineModel<Transfer>({ required: true })

const [WIDTH, HEIGHT, MARGIN] = [260, 80, 7]

const gradient = useId()
const picked = ref(0)
const chosen = computed(() => Math.min(picked.value, transfer.value.length - 1))
const point = computed(() => transfer.value[chosen.value])

// Faint tissue needs small opacities, so height goes with the square root.
const xOf = (value: number) => WIDTH * clamp((value - span.low) / (span.high - span.low), 0, 1)
const yOf = (opacity: number) => HEIGHT * (1 - Math.sqrt(opacity))

const closed = (corners: number[][]) => [[0, HEIGHT], ...corners, [WIDTH, HEIGHT]].join(' ')
const curve = computed(() => {
  const corners = transfer.value.map(({ value, opacity }) => [xOf(value), yOf(opacity)])
  return closed([[0, corners[0][1]], ...corners, [WIDTH, corners[corners.length - 1][1]]])
})
const hills = computed(() => {
  const highest = Math.log1p(Math.max(1, ...histogram))
  return closed(
    histogram.map((count, bin) => [
      (WIDTH * (bin + 0.5)) / histogram.length,
      HEIGHT * (1 - Math.log1p(count) / highest),
    ]),
  )
})

/** A point stays between its neighbours. */
function change(changes: Partial<TransferPoint>) {
  const [points, at, gap] = [transfer.value, chosen.value, (span.high - span.low) / 1000]
  const next = { ...point.value, ...changes }
  const value = clamp(next.value, (points[at - 1]?.value ?? -Infinity) + gap, (points[at + 1]?.value ?? Infinity) - gap)
  transfer.value = points.with(at, { ...next, value })
}

function pointerAt({ currentTarget, clientX, clientY }: PointerEvent) {
  const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(
    (currentTarget as SVGSVGElement).getScreenCTM()?.inverse(),
  )
  const value = rounded(span.low + clamp(x / WIDTH, 0, 1) * (span.high - span.low), 3)
  return { x, y, value, opacity: rounded(clamp(1 - y / HEIGHT, 0, 1) ** 2, 2) }
}

/** Takes the point under the pointer, or makes one there. */
function press(event: PointerEvent) {
  const { x, y, value, opacity } = pointerAt(event)
  const points = transfer.value
  picked.value = points.findIndex((other) => Math.hypot(xOf(other.value) - x, yOf(other.opacity) - y) < 9)
  if (picked.value < 0) {
    const channels = transferAt(points, value).slice(0, 3)
    const colour = `#${channels.map((channel) => Math.round(channel).toString(16).padStart(2, '0')).join('')}`
    picked.value = points.filter((other) => other.value < value).length
    transfer.value = points.toSpliced(picked.value, 0, { value, opacity, colour })
  }
  ;(event.currentTarget as Element).setPointerCapture(event.pointerId)
}

function drag(event: PointerEvent) {
  const { value, opacity } = pointerAt(event)
  if ((event.currentTarget as Element).hasPointerCapture(event.pointerId)) change({ value, opacity })
}
</script>

<template>
  <svg
    :viewBox="`${-MARGIN} ${-MARGIN} ${WIDTH + 2 * MARGIN} ${HEIGHT + 2 * MARGIN + 10}`"
    class="box sunken"
    role="img"
    aria-label="Transfer function"
    @pointerdown="press"
    @pointermove="drag"
  >
    <title>Opacity by value. Drag a point, or click to add one.</title>
    <linearGradient :id="gradient" gradientUnits="userSpaceOnUse" :x2="WIDTH">
      <stop v-for="({ value, colour }, at) in transfer" :key="at" :offset="xOf(value) / WIDTH" :stop-color="colour" />
    </linearGradient>
    <polygon :points="hills" class="hills" />
    <polygon :points="curve" :fill="`url(#${gradient})`" class="curve" />
    <text :y="HEIGHT + 14">{{ rounded(span.low, 3) }}</text>
    <text :x="WIDTH" :y="HEIGHT + 14" text-anchor="end">{{ rounded(span.high, 3) }} {{ unitLabel(unit) }}</text>
    <circle
      v-for="({ value, opacity, colour }, at) in transfer"
      :key="at"
      :cx="xOf(value)"
      :cy="yOf(opacity)"
      :r="at === chosen ? 5.5 : 4"
      :fill="colour"
      :class="{ chosen: at === chosen }"
    />
  </svg>
  <div class="row">
    <NumberField aria-label="Value of the point" :value="point.value" @enter="change({ value: $event })" />
    <small>{{ unitLabel(unit) }}</small>
    <NumberField
      aria-label="Opacity of the point"
      :value="100 * point.opacity"
      @enter="change({ opacity: clamp($event / 100, 0, 1) })"
    />
    <small>%</small>
    <input
      class="grow"
      type="color"
      aria-label="Colour of the point"
      :value="point.colour"
      @input="change({ colour: ($event.target as HTMLInputElement).value })"
    />
    <IconButton
      icon="close"
      label="Remove the point"
      :disabled="transfer.length <= 2"
      @click="transfer = transfer.toSpliced(chosen, 1)"
    />
  </div>
</template>

<style scoped>
svg[role='img'] {
  cursor: crosshair;
  touch-action: none;
  user-select: none;
}
.hills {
  fill: var(--line);
}
.curve {
  fill-opacity: 0.55;
  stroke: var(--muted);
}
text {
  fill: var(--muted);
  font-size: 10px;
}
circle {
  stroke: var(--text);
  cursor: move;
}
.chosen {
  stroke: var(--accent);
  stroke-width: 2;
}
.row {
  gap: 5px;
}
input[type='color'] {
  padding: 2px 3px;
}
</style>
