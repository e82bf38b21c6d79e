<script setup lang="ts">
import { computed, onMounted, ref, toRef, useTemplateRef } from 'vue'
import type { Axes } from '../../core/geometry/grid'
import type { Vec3 } from '../../core/geometry/vector'
import type { LiveSlice } from '../../core/job'
import type { Unit } from '../../core/result/result'
import type { Input } from '../../electron/session/state'
import { formatValue } from '../format'
import { useViews } from '../stores/views'
import { contrastOver, type Contrast } from './contrast'
import { edgeLetters } from './orientation'
import { useGestures, type Tool } from './use-gestures'
import { useSliceCanvas } from './use-slice-canvas'
import ViewerToolbar from './ViewerToolbar.vue'
import { FITTED, pixelAt, type Point } from './viewport'

const props = defineProps<{
  input: Input
  title: string
  slice?: LiveSlice
  /** What the automatic contrast spans. */
  range: { low: number; high: number }
  unit?: Unit
  axes?: Axes
  /** The patient position of a column and row. */
  locate?: (pixel: Point) => Vec3
}>()
const chosen = defineModel<Contrast | undefined>('contrast')
const emit = defineEmits<{ scroll: [slices: number] }>()

const canvas = useTemplateRef('canvas')
const tool = ref<Tool>('contrast')
const camera = toRef(useViews().of(props.input.id), 'camera')
const contrast = computed({
  get: () => chosen.value ?? contrastOver(props.range),
  set: (value) => (chosen.value = value),
})
const size = useSliceCanvas(canvas, { slice: () => props.slice, contrast, camera })
const { pointer, listeners } = useGestures({ tool, contrast, camera, size, scroll: (slices) => emit('scroll', slices) })

const probe = computed(() => {
  const { slice, unit, locate } = props
  const pixel = slice && pointer.value && pixelAt(slice, size.value, camera.value, pointer.value)
  if (!pixel || !locate) return undefined
  const position = locate(pixel).map((along, axis) => `${'xyz'[axis]} ${along.toFixed(1)}`)
  return {
    value: formatValue(slice.values[pixel[1] * slice.width + pixel[0]], unit),
    position: `${position.join(', ')} mm`,
  }
})

// The keys work at once, unless the user is busy with some other control.
onMounted(() => document.activeElement === document.body && canvas.value?.focus())
</script>

<template>
  <div class="viewer grow">
    <ViewerToolbar
      v-model:tool="tool"
      :contrast
      :unit
      :automatic="!chosen"
      @contrast="chosen = $event"
      @fit="camera = FITTED"
    >
      <slot name="tools" />
    </ViewerToolbar>
    <div class="view">
      <canvas ref="canvas" :class="tool" tabindex="0" role="img" aria-label="Slice" v-on="listeners" />
      <div class="overlay top left">
        <p v-if="input.scan?.series" class="clipped">{{ input.scan.series.patient }}</p>
        <p class="clipped">{{ input.name }}</p>
        <p>{{ title }}</p>
      </div>
      <div v-if="input.scan?.simulated" class="overlay top right"><span class="badge">Simulated</span></div>
      <div v-if="probe" class="overlay bottom left" data-testid="probe">
        <strong>{{ probe.value }}</strong>
        <p>{{ probe.position }}</p>
      </div>
      <div class="overlay bottom right">
        <p>Zoom {{ Math.round(100 * camera.zoom) }}%</p>
        <slot name="corner" />
      </div>
      <b v-for="(letters, edge) in axes && edgeLetters(axes)" :key="edge" class="overlay" :class="edge">{{
        letters
      }}</b>
    </div>
    <slot />
  </div>
</template>

<style scoped>
.viewer {
  display: flex;
  flex-direction: column;
}
.view {
  position: relative;
  display: grid;
  flex: 1;
  place-items: center;
  background: #000;
}
canvas {
  position: absolute;
  width: 100%;
  height: 100%;
  outline: none;
  cursor: crosshair;
  touch-action: none;
}
canvas.pan {
  cursor: grab;
}
canvas.zoom {
  cursor: zoom-in;
}
.overlay {
  position: absolute;
  max-width: 45%;
  color: #9fd0f0;
  font-size: 12px;
  text-shadow:
    0 0 2px #000,
    0 1px 2px #000;
  pointer-events: none;
  user-select: none;
}
.top {
  top: 8px;
}
.bottom {
  bottom: 8px;
}
.left {
  left: 10px;
}
.right {
  right: 10px;
  text-align: right;
}
strong {
  color: #fff;
  font-size: 14px;
}
</style>
