<script setup lang="ts">
import { computed, onMounted, ref, shallowRef, useTemplateRef } from 'vue'
import type { Axes } from '../../core/geometry/grid'
import type { LiveSlice } from '../../core/data/job'
import { autoWindow } from '../../core/data/result/auto-window'
import type { Mark } from '../../core/data/result/marks'
import type { Unit } from '../../core/data/result/result'
import { colour } from '../../core/data/review/colours'
import type { Input } from '../../electron/shared/state'
import { formatVoxel, shownUnit } from '../format'
import IconButton from '../ui/IconButton.vue'
import { useSize } from '../ui/use-size'
import { captionOfInput } from './caption'
import { contrastOver, spanOf, type Contrast } from './contrast'
import ContrastFields from './ContrastFields.vue'
import ToolStrip from './ToolStrip.vue'
import { useDrawing } from './use-drawing'
import { BASIC_TOOLS, navigate, useGestures, type BasicTool } from './use-gestures'
import ViewFrame from './ViewFrame.vue'
import { FITTED, boxOf, pixelAt } from './viewport'

const props = defineProps<{
  input: Input
  title: string
  /** It is one of the scanner's own images. */
  asScanned?: boolean
  /** In place of the scan's. */
  marks?: readonly Mark[]
  slice?: LiveSlice
  /** A second view, of the image without the task. It is blank while that is on its way. */
  before?: { readonly title: string; readonly slice?: LiveSlice } | false
  /** The header's window. */
  firstContrast?: Contrast
  unit?: Unit
  axes?: Axes
}>()
const chosen = defineModel<Contrast | undefined>('contrast')
const emit = defineEmits<{ scroll: [slices: number] }>()

const caption = computed(() => captionOfInput(props.input, props.asScanned, props.marks))
const valueUnit = computed(() => props.unit && shownUnit(props.unit, caption.value.marks))
const ramp = computed(() => (props.unit === 'Bq/ml' || props.unit === 'SUV' ? 'inverted' : 'grey'))
const canvas = useTemplateRef('canvas')
const tool = ref<BasicTool>('contrast')
const camera = shallowRef(FITTED)
const automatic = computed(() => contrastOver(props.slice ? autoWindow(props.slice.values) : { low: 0, high: 1 }))
const contrast = computed({
  get: () => chosen.value ?? props.firstContrast ?? automatic.value,
  set: (value) => (chosen.value = value),
})
const size = useSize(canvas)
const controls = { tool, contrast, camera, size, scroll: (slices: number) => emit('scroll', slices) }
const { pointer, listeners } = useGestures(controls)

const beforeCanvas = useTemplateRef('beforeCanvas')
const beforeGestures = useGestures(controls)
const beforeSlice = () => (props.before ? props.before.slice : undefined)

function paint(target: typeof canvas, sliceOf: () => LiveSlice | undefined) {
  // The greys are kept apart, so that panning and zooming need not work them out again.
  const greys = document.createElement('canvas')
  const painted = computed(() => {
    const slice = sliceOf()
    if (!slice) return undefined
    const image = new ImageData(slice.width, slice.height)
    colour(image.data, slice.values, { ramp: ramp.value, ...spanOf(contrast.value) })
    Object.assign(greys, { width: slice.width, height: slice.height }).getContext('2d')?.putImageData(image, 0, 0)
    return { slice }
  })
  useDrawing(target, size, (context) => {
    if (!painted.value) return
    const { left, top, width, height } = boxOf(painted.value.slice, size.value, camera.value)
    context.imageSmoothingQuality = 'medium'
    context.drawImage(greys, left, top, width, height)
  })
}

paint(canvas, () => props.slice)
paint(beforeCanvas, beforeSlice)

/** The two views are of one size, so the pointer in either reads both. */
function probeOf(slice?: LiveSlice) {
  const point = pointer.value ?? beforeGestures.pointer.value
  const pixel = slice && point && pixelAt(slice, size.value, camera.value, point)
  return pixel && { pixel, value: formatVoxel(slice.values[pixel[1] * slice.width + pixel[0]], valueUnit.value) }
}

const probe = computed(() => probeOf(props.slice))
const beforeProbe = computed(() => probeOf(beforeSlice()))

// The keys work at once, unless the user is busy with some other control.
onMounted(() => document.activeElement === document.body && canvas.value?.focus())
</script>

<template>
  <div class="column grow">
    <ToolStrip>
      <div class="group">
        <IconButton
          v-for="(label, name) in BASIC_TOOLS"
          :key="name"
          :icon="name"
          :label
          :aria-pressed="tool === name"
          @click="tool = name"
        />
        <IconButton icon="fit" label="Fit to the view (F, or double click)" @click="camera = FITTED" />
      </div>
      <ContrastFields
        :contrast
        :unit="valueUnit"
        :automatic="!chosen"
        :fitted="firstContrast && automatic"
        @choose="chosen = $event"
      />
    </ToolStrip>
    <div class="frames">
      <ViewFrame
        v-if="before"
        :caption="input.scan?.series ? captionOfInput(input, true) : caption"
        :heading="[input.name, before.title]"
        :axes
      >
        <canvas ref="beforeCanvas" :class="tool" role="img" aria-label="Before" v-on="beforeGestures.listeners" />
        <template #probe
          ><strong v-if="beforeProbe">{{ beforeProbe.value }}</strong></template
        >
      </ViewFrame>
      <ViewFrame :caption :heading="[input.name, title]" :axes>
        <canvas
          ref="canvas"
          :class="tool"
          tabindex="0"
          role="img"
          aria-label="Slice"
          v-on="listeners"
          @keydown="navigate($event, controls)"
          @dblclick="camera = FITTED"
        />
        <template #probe>
          <div v-if="probe" data-testid="probe">
            <strong>{{ probe.value }}</strong>
            <p>Column {{ probe.pixel[0] }}, row {{ probe.pixel[1] }}</p>
          </div>
        </template>
        <template #corner>
          <p>Zoom {{ Math.round(100 * camera.zoom) }}%</p>
          <slot name="corner" />
        </template>
      </ViewFrame>
    </div>
    <slot />
    <footer v-if="$slots.footer" class="row"><slot name="footer" /></footer>
  </div>
</template>

<style scoped>
.frames {
  display: flex;
  flex: 1;
  gap: 2px;
}
footer {
  min-height: 34px;
  padding: 0 14px;
  border-top: 1px solid var(--line);
  background: var(--panel);
}
</style>
