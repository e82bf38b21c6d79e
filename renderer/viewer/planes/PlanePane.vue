<script setup lang="ts">
import { computed, useTemplateRef, watch } from 'vue'
import { rounded } from '../../../core/base/numbers'
import {
  areParallel,
  extentAlong,
  movedTo,
  normalOf,
  PATIENT_PLANES,
  type PlaneName,
} from '../../../core/data/review/planes'
import { seriesName } from '../../../electron/shared/time-points'
import { useSession } from '../../stores/session'
import MessageNote from '../../ui/MessageNote.vue'
import { useSize } from '../../ui/use-size'
import { captionOfJob } from '../caption'
import ColourBar from '../ColourBar.vue'
import { PLANE_TITLES, SLAB_TITLES } from '../commands'
import { drawScaleBar } from '../marks'
import { drawMeasurements } from '../measure/outlines'
import { isMeasuring, useMeasuring } from '../measure/use-measuring'
import { useReview } from '../review'
import { useDrawing } from '../use-drawing'
import { useGestures } from '../use-gestures'
import { layersIn, type Composite } from '../use-pictures'
import ViewFrame from '../ViewFrame.vue'
import { FITTED, sheetOf, type Point } from '../viewport'
import { crosshairHandle, drawCrosshairs, movingFocus, PLANE_COLOURS } from './crosshairs'
import { usePlanePicture } from './use-plane-picture'
import { useProbe } from './use-probe'
import { drawBitmaps, drawWipe, wipeHandle } from './wipe'

const { name, pictures } = defineProps<{ name: PlaneName; pictures: readonly Composite[] }>()

const review = useReview()
const session = useSession()
const { view, planes, shown, tool, input, job, lengthUnit } = review
const { placement } = planes
const canvas = useTemplateRef('canvas')
const size = useSize(canvas)
const camera = planes.cameraOf(name)

const plane = computed(() => planes.planes.value[name])
const slice = computed(() => planes.sliceOf(name))
const depth = computed(() => slice.value.depth)
const sheet = computed(() => {
  // The scale is that of the straight plane, so that it holds still while the planes turn.
  const { across, down } = planes.home.value[name]
  const extent: Point = [extentAlong(placement.value, across), extentAlong(placement.value, down)]
  const centre = movedTo(placement.value.grid.centre, normalOf(plane.value), depth.value)
  return sheetOf(plane.value, centre, extent, size.value, camera.value)
})
const slab = computed(() => planes.slabOf(name))

const coats = computed(() => pictures[pictures.length - 1].coats)
const layers = computed(() => layersIn(pictures))
const { drawn, error, shortfall } = usePlanePicture({ placement, sheet, slab, pictures: () => pictures })

const crossed = computed(() => view.crosshairs && (review.panes.value.length > 1 || tool.value === 'crosshair'))
const measuring = useMeasuring(review, sheet, () => Math.max(slice.value.step, slab.value?.thickness ?? 0))

/** Where handles overlap, the one whose drag changes least is taken. */
function handleAt(point: Point) {
  if (isMeasuring(tool.value)) return measuring.handleAt(point)
  const onCrosshair = crossed.value ? crosshairHandle(review, name, sheet.value, point) : undefined
  return (
    onCrosshair ?? (pictures.length > 1 ? wipeHandle(view, sheet.value, point) : undefined) ?? measuring.handleAt(point)
  )
}

const { pointer, listeners } = useGestures({
  ...{ tool, camera, size, contrast: shown.contrastIn(() => pictures) },
  scroll: (slices) => planes.scroll(name, slices),
  grab(point, { ctrlKey, metaKey }) {
    const handle = ctrlKey || metaKey ? undefined : (handleAt(point) ?? measuring.press(point))
    if (handle || !(ctrlKey || metaKey || tool.value === 'crosshair')) return handle
    const drag = movingFocus(review, sheet.value)
    drag.move(point)
    return drag
  },
})
watch(pointer, (point) => point && measuring.follow(point), { flush: 'sync' })
const hovered = computed(() => pointer.value !== undefined && !isMeasuring(tool.value))
const onHandle = computed(() => pointer.value !== undefined && handleAt(pointer.value) !== undefined)

const point = computed(() => pointer.value && sheet.value.toPatient(pointer.value))
const probe = useProbe({
  lengthUnit,
  point,
  slab,
  layers: shown.layers,
  version: () => drawn.value?.tick,
  nameOf: shown.nameOf,
})

useDrawing(
  canvas,
  size,
  (pen) => drawn.value && drawBitmaps(pen, sheet.value, drawn.value.frame, drawn.value.bitmaps, view.wipe),
)
useDrawing(useTemplateRef('marks'), size, (pen) => {
  drawScaleBar(pen, sheet.value, lengthUnit.value)
  if (crossed.value) drawCrosshairs(pen, review, name, sheet.value, hovered.value)
  if (pictures.length > 1) drawWipe(pen, sheet.value, view.wipe)
  drawMeasurements(pen, review, measuring.inSight.value, sheet.value, layers.value)
})

/** Beside a prior study, or at another time, the corners are those of what this view shows. */
const subject = computed(() => pictures.at(-1)?.results.at(-1) ?? job.value)
const series = computed(() => session.inputWith(subject.value.inputId) ?? input.value)

const heading = computed(() => {
  const sides = shown.comparison.value && shown.comparison.value !== 'difference'
  const titled = ({ title, results }: Composite) =>
    sides ? `${shown.prior.sides.value[Number(results.at(-1) !== shown.rival.value)]}: ${title}` : title
  const name = subject.value.recipe.method === 'view' && !sides ? seriesName(series.value) : series.value.name
  return [name, ...pictures.flatMap((picture) => titled(picture).split('\n'))]
})
const caption = computed(() => {
  const normal = normalOf(plane.value)
  const cut = {
    normal,
    point: movedTo(placement.value.grid.centre, normal, depth.value),
    thickness: slab.value?.thickness,
  }
  return captionOfJob(
    subject.value,
    series.value,
    pictures.flatMap(({ results }) => results),
    cut,
  )
})
const planeLines = computed(() => {
  const oblique = !areParallel(normalOf(plane.value), normalOf(PATIENT_PLANES[name]))
  const thickness =
    slab.value?.thickness === planes.thicknesses.value.at(-1)
      ? ''
      : ` ${rounded(slab.value?.thickness ?? 0)} ${lengthUnit.value}`
  return [
    `${PLANE_TITLES[name]}${oblique ? (slice.value.isAcquired ? ', tilted' : ', oblique') : ''}`,
    ...(slab.value ? [SLAB_TITLES[slab.value.mode] + thickness] : []),
  ]
})

function doubleClick() {
  if (isMeasuring(tool.value)) return
  if (planes.flat.value || shown.comparison.value === 'side') camera.value = FITTED
  else planes.enlarge(name)
}
</script>

<template>
  <ViewFrame :caption :heading :axes="[plane.across, plane.down]" :data-view="name">
    <canvas
      ref="canvas"
      :class="onHandle ? 'handle' : tool"
      tabindex="0"
      role="img"
      :aria-label="`${PLANE_TITLES[name]} slice`"
      v-on="listeners"
      @dblclick="doubleClick"
    />
    <canvas ref="marks" class="marks" />
    <MessageNote v-if="error" class="failure" kind="error" :text="error" />
    <span v-else-if="!drawn" class="spinner" />
    <template #legend>
      <p v-if="shortfall" class="shortfall">{{ shortfall }}</p>
      <ColourBar
        v-for="coat in coats.filter(
          ({ ramp, layer }) => layer.kind === 'activity' || (ramp !== 'grey' && ramp !== 'inverted'),
        )"
        :key="coat.layer.id"
        :coat
      />
    </template>
    <template #probe>
      <div v-if="probe" data-testid="probe" :aria-busy="probe.stale">
        <p v-for="{ value, name } in probe.lines" :key="name" class="clipped">
          <strong>{{ value }}</strong> {{ name }}
        </p>
        <p>{{ probe.position }}</p>
      </div>
    </template>
    <template #corner>
      <p v-for="line in planeLines" :key="line" :style="{ color: PLANE_COLOURS[name] }">{{ line }}</p>
      <p>{{ slice.label }}</p>
    </template>
  </ViewFrame>
</template>

<style scoped>
.failure {
  position: relative;
  max-width: 80%;
}
.shortfall {
  color: var(--warning);
}
</style>
