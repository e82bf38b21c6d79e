<script setup lang="ts">
import { computed, onUnmounted, ref, useId, useTemplateRef, watch } from 'vue'
import { messageOf } from '../../../core/base/errors'
import { MIP_VIEWS, mipView } from '../../../core/data/review/rotating-mip'
import { ownVoxels } from '../../../core/data/review/source'
import MessageNote from '../../ui/MessageNote.vue'
import { useSize } from '../../ui/use-size'
import { captionOfJob } from '../caption'
import { stroke, through } from '../marks'
import { drawBitmaps } from '../planes/wipe'
import { useReview } from '../review'
import { useDrawing } from '../use-drawing'
import { useLatest } from '../use-latest'
import ViewFrame from '../ViewFrame.vue'
import { FITTED, sheetOf, type Point } from '../viewport'
import { ask, loading } from '../voxels/client'

const STEP_MS = 160
const PIXELS_PER_VIEW = 10

const { view, shown, planes, input } = useReview()
const canvas = useTemplateRef('canvas')
const size = useSize(canvas)
const channel = useId()
const error = ref<string>()

const index = ref(0)
const turnTo = (wanted: number) => (index.value = ((wanted % MIP_VIEWS) + MIP_VIEWS) % MIP_VIEWS)

const order = computed(() => {
  const { layer, ...colouring } = shown.inGrey(shown.own.value)
  return { index: index.value, coat: { ...colouring, source: layer.source } }
})
const drawn = useLatest(
  () => JSON.stringify([order.value, loading.value.progress === 1]),
  async () => {
    const asked = order.value
    try {
      const { bitmaps } = await ask('mip', asked, channel)
      error.value = undefined
      return { bitmaps, index: asked.index, ...mipView(ownVoxels(asked.coat.source), asked.index) }
    } catch (failure) {
      return void (error.value = messageOf(failure))
    }
  },
)

watch(drawn, (_, old) => old?.bitmaps.forEach((bitmap) => bitmap.close()), { flush: 'post' })

// It waits for each view, so the first turn is as slow as the computer is.
const timer = setInterval(() => view.rotates && drawn.value?.index === index.value && turnTo(index.value + 1), STEP_MS)
onUnmounted(() => clearInterval(timer))

const sheet = computed(() => {
  if (!drawn.value) return undefined
  const { plane, frame } = drawn.value
  const pitch = Math.hypot(...frame.column)
  const { centre } = ownVoxels(shown.own.value.source).grid
  return sheetOf(plane, centre, [frame.width * pitch, frame.height * pitch], size.value, FITTED)
})

useDrawing(canvas, size, (pen) => {
  if (!drawn.value || !sheet.value) return
  drawBitmaps(pen, sheet.value, drawn.value.frame, drawn.value.bitmaps, 0)
  // Where the slices beside it lie.
  const [x, y] = sheet.value.toScreen(planes.focus.value)
  for (const side of [-1, 1]) {
    const tick = [14, 26].map((away): Point => [x + side * away, y])
    stroke(pen, '#e8483c', () => through(pen, tick), 1.5)
  }
})

let grip: { x: number; index: number; moved: boolean } | undefined

function press({ offsetX, pointerId }: PointerEvent) {
  view.rotates = false
  grip = { x: offsetX, index: turnTo(drawn.value?.index ?? 0), moved: false }
  canvas.value?.setPointerCapture(pointerId)
}

function drag({ offsetX }: PointerEvent) {
  if (!grip) return
  const steps = Math.round((grip.x - offsetX) / PIXELS_PER_VIEW)
  grip.moved ||= steps !== 0
  turnTo(grip.index + steps)
}

/** A click takes the slices to the hottest place under it. */
async function release({ offsetX, offsetY }: PointerEvent) {
  const clicked = grip && !grip.moved
  grip = undefined
  if (!clicked || !sheet.value || !drawn.value) return
  const point = sheet.value.toPatient([offsetX, offsetY])
  const hottest = await ask('hottest', { source: shown.own.value.source, point, slab: drawn.value.slab })
  if (hottest) view.focus = hottest
}

const caption = computed(() => captionOfJob(shown.job.value, input.value, [shown.job.value]))
</script>

<template>
  <ViewFrame
    :caption
    :heading="[shown.time.label.value]"
    :axes="drawn && [drawn.plane.across, drawn.plane.down]"
    data-view="mip"
  >
    <canvas
      ref="canvas"
      role="img"
      aria-label="Rotating MIP"
      title="Drag to turn it. Click a lesion to go to it."
      @pointerdown="press"
      @pointermove="drag"
      @pointerup="release"
      @wheel.prevent="turnTo(index + Math.sign($event.deltaY))"
    />
    <MessageNote v-if="error" class="failure" kind="error" :text="error" />
    <span v-else-if="!drawn" class="spinner" />
    <template #corner>
      <p>MIP, {{ (360 * (drawn?.index ?? 0)) / MIP_VIEWS }}°</p>
    </template>
  </ViewFrame>
</template>

<style scoped>
.failure {
  position: relative;
  max-width: 80%;
}
</style>
