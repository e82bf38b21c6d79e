<script setup lang="ts">
import { computed, ref, useTemplateRef, watchEffect } from 'vue'
import { PATIENT_AXES, voxelCount } from '../../../core/geometry/grid'
import { extentAlong, turned } from '../../../core/data/review/planes'
import { ownVoxels } from '../../../core/data/review/source'
import { formatTriple } from '../../format'
import { useSize } from '../../ui/use-size'
import { captionOfJob } from '../caption'
import { spanOf } from '../contrast'
import { drawScaleBar } from '../marks'
import { useReview } from '../review'
import { useDrawing } from '../use-drawing'
import { useGestures, type Drag } from '../use-gestures'
import ViewFrame from '../ViewFrame.vue'
import { sheetOf, type Point } from '../viewport'
import { drawOrientationCube } from './orientation-cube'
import { useLook } from './use-look'
import { useVolume } from './use-volume'

const RADIANS_PER_PIXEL = 0.01

const review = useReview()
const { view, shown, planes, tool, input, job, lengthUnit } = review
const { mode, transfer, span } = useLook(review)
const marks = useTemplateRef('marks')
const size = useSize(marks)
const camera = planes.cameraOf('volume')
/** Rises to try again on a new canvas. */
const attempt = ref(0)

const placement = computed(() => ownVoxels(shown.own.value.source))
const sheet = computed(() => {
  const longest = Math.max(...PATIENT_AXES.map((axis) => extentAlong(placement.value, axis)))
  return sheetOf(view.volume.plane, placement.value.grid.centre, [longest, longest], size.value, camera.value)
})
const scene = computed(() => {
  // Over CT the window is the CT's, and the PET has the range of its colours.
  const { low, high } = shown.under.value
    ? shown.overlays.value[0].colouring
    : spanOf(shown.contrastOf(shown.own.value))
  const window = view.inverted ? { low: high, high: low } : { low, high }
  return {
    sheet: sheet.value,
    clip: view.volume.clip,
    transfer: transfer.value,
    ...(mode.value === 'mip' && { window }),
  }
})
const wanted = () => ({ source: shown.own.value.source, span: span.value })
const { loaded, failure, busy } = useVolume(useTemplateRef('canvas'), wanted, scene)
watchEffect(() => (review.histogram.value = loaded.value?.histogram ?? []))

/** The near side follows the pointer. */
function orbit([x0, y0]: Point): Drag {
  const start = view.volume.plane
  return {
    move([x, y]) {
      const swung = turned(start, start.down, (x - x0) * RADIANS_PER_PIXEL)
      view.volume.plane = turned(swung, swung.across, (y0 - y) * RADIANS_PER_PIXEL)
    },
  }
}

const { listeners } = useGestures({
  ...{ tool, camera, size, contrast: shown.contrast },
  grab: (point) => (tool.value === 'pan' || tool.value === 'zoom' ? undefined : orbit(point)),
})

useDrawing(marks, size, (pen) => {
  if (failure.value) return
  drawScaleBar(pen, sheet.value, lengthUnit.value)
  drawOrientationCube(pen, view.volume.plane, [36, size.value[1] - 36])
})
</script>

<template>
  <ViewFrame
    :caption="captionOfJob(job, input, [job])"
    :heading="[input.name, shown.titleOf(job)]"
    :axes="failure ? undefined : [view.volume.plane.across, view.volume.plane.down]"
    data-view="volume"
  >
    <canvas
      v-show="!failure"
      :key="attempt"
      ref="canvas"
      class="pan"
      tabindex="0"
      role="img"
      aria-label="3-D view"
      :aria-busy="busy"
      v-on="listeners"
      @dblclick="planes.enlarge('volume')"
    />
    <canvas ref="marks" class="marks" />
    <div v-if="failure" class="centred failure" role="status">
      <p class="muted">{{ failure }}</p>
      <button class="button" @click="attempt++">Try again</button>
    </div>
    <span v-else-if="!loaded" class="spinner failure" />
    <template v-if="!failure" #corner>
      <p v-if="loaded && voxelCount(loaded.grid) < voxelCount(placement.grid)">
        Reduced to {{ formatTriple(loaded.grid.size) }}
      </p>
      <p>{{ mode === 'mip' ? '3-D MIP' : 'Volume rendering' }}</p>
    </template>
  </ViewFrame>
</template>

<style scoped>
.failure {
  position: relative;
  text-align: center;
}
</style>
