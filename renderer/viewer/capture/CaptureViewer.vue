<script setup lang="ts">
import { computed, ref, useTemplateRef } from 'vue'
import { messageOf } from '../../../core/base/errors'
import { clamp } from '../../../core/base/numbers'
import { unpackedColours } from '../../../core/data/review/capture'
import type { Input, Job, ResultInfo } from '../../../electron/shared/state'
import { api, floats } from '../../api'
import MessageNote from '../../ui/MessageNote.vue'
import { useSize } from '../../ui/use-size'
import { captionOfJob } from '../caption'
import ToolStrip from '../ToolStrip.vue'
import { useDrawing } from '../use-drawing'
import { useLatest } from '../use-latest'
import ViewFrame from '../ViewFrame.vue'
import { boxOf, FITTED } from '../viewport'

const { job, input, result } = defineProps<{ job: Job; input: Input; result: ResultInfo }>()

const canvas = useTemplateRef('canvas')
const size = useSize(canvas)
const error = ref<string>()

const map = computed(() => result.maps[0])
const about = computed(() => (map.value.quantity.kind === 'capture' ? map.value.quantity : undefined))
const isPlaced = computed(() => about.value?.content === 'fusion' || about.value?.content === 'overlay')
const count = computed(() => map.value.grid.size[2])
const chosen = ref<number>()
const index = computed({
  get: () => clamp(chosen.value ?? (isPlaced.value ? count.value >> 1 : 0), 0, count.value - 1),
  set: (wanted) => (chosen.value = wanted),
})

const picture = useLatest(
  () => `${job.id} ${index.value}`,
  async () => {
    const [width, height] = map.value.grid.size
    try {
      const json = { map: 0, slices: [index.value] }
      const packed = await floats(api.review[':id'].slices.$post({ param: { id: job.id }, json }))
      error.value = undefined
      return await createImageBitmap(new ImageData(unpackedColours(packed, 4), width, height))
    } catch (failure) {
      return void (error.value = messageOf(failure))
    }
  },
)

useDrawing(canvas, size, (pen) => {
  if (!picture.value) return
  const { width, height } = picture.value
  const box = boxOf({ width, height, pixelSize: [1, 1] }, size.value, FITTED)
  pen.drawImage(picture.value, box.left, box.top, box.width, box.height)
})

/** A key image has corners of its own. */
const caption = computed(() =>
  about.value?.content === 'key' ? { facts: [], marks: [] } : captionOfJob(job, input, [job]),
)
</script>

<template>
  <div class="column grow">
    <ViewFrame :caption :heading="[job.title]" :axes="isPlaced ? map.axes.slice(0, 2) : undefined" data-view="capture">
      <canvas ref="canvas" role="img" :aria-label="job.title" @wheel.prevent="index += Math.sign($event.deltaY)" />
      <MessageNote v-if="error" kind="error" :text="error" />
      <template #probe>{{ about?.legend }}</template>
      <template #corner>Picture {{ index + 1 }} of {{ count }}</template>
    </ViewFrame>
    <ToolStrip v-if="count > 1" aria-label="Display">
      <input v-model.number="index" class="grow" type="range" aria-label="Position" min="0" :max="count - 1" />
    </ToolStrip>
  </div>
</template>
