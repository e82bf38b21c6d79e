<script setup lang="ts">
import { ref, useTemplateRef, watchPostEffect } from 'vue'
import { messageOf } from '../../core/base/errors'
import { clamp } from '../../core/base/numbers'
import type { Input } from '../../electron/shared/state'
import type { Page } from '../../electron/workers/tasks/read-image'
import { api, json } from '../api'
import PatientBanner from '../patients/PatientBanner.vue'
import { usePatients } from '../patients/patients-store'
import { useDialogs } from '../stores/dialogs'
import { useShortcuts } from '../stores/use-shortcuts'
import MessageNote from '../ui/MessageNote.vue'
import ToolStrip from './ToolStrip.vue'
import { useLatest } from './use-latest'
import HeaderDialog from './HeaderDialog.vue'

const { input, count } = defineProps<{ input: Input; count: number }>()

const dialogs = useDialogs()
const patients = usePatients()
const index = ref(0)
const turn = (by: number) => (index.value = clamp(index.value + by, 0, count - 1))
useShortcuts({ PageDown: () => turn(1), PageUp: () => turn(-1) })

function bitmapOf({ width, height, rgb, jpeg }: Page): Promise<ImageBitmap> {
  const bytes = Uint8Array.from(atob(jpeg ?? rgb ?? ''), (byte) => byte.charCodeAt(0))
  if (jpeg) return createImageBitmap(new Blob([bytes]))
  const image = new ImageData(width, height)
  image.data.fill(255)
  bytes.forEach((value, at) => (image.data[at + Math.floor(at / 3)] = value))
  return createImageBitmap(image)
}

const shown = useLatest(
  () => index.value,
  async (): Promise<{ index: number; bitmap?: ImageBitmap; error?: string }> => {
    const wanted = { index: index.value }
    try {
      const page = await json(api.inputs[':id'].page.$post({ param: { id: input.id }, json: wanted }))
      return { ...wanted, bitmap: await bitmapOf(page) }
    } catch (cause) {
      return { ...wanted, error: messageOf(cause) }
    }
  },
)

const canvas = useTemplateRef('canvas')
watchPostEffect(() => {
  const bitmap = shown.value?.bitmap
  if (!bitmap || !canvas.value) return
  Object.assign(canvas.value, { width: bitmap.width, height: bitmap.height }).getContext('2d')?.drawImage(bitmap, 0, 0)
})
</script>

<template>
  <div class="column grow">
    <ToolStrip aria-label="Pages">
      <PatientBanner
        v-if="input.scan?.identity?.patient"
        :patient="input.scan.identity.patient"
        :flags="patients.flagsOf(input.scan.identity.patient)"
      />
      <span class="grow" />
      <strong>{{ input.name }}</strong>
      <span v-if="shown?.index !== index" class="spinner" />
      <span v-else class="muted">Page {{ index + 1 }} of {{ count }}</span>
      <button class="button" title="Page Up" :disabled="index === 0" @click="turn(-1)">Previous</button>
      <button class="button" title="Page Down" :disabled="index === count - 1" @click="turn(1)">Next</button>
      <button class="button" @click="dialogs.ask(HeaderDialog, { input, index, which: `Page ${index + 1}` })">
        DICOM header
      </button>
      <slot name="actions" />
    </ToolStrip>
    <div class="notes stack"><slot name="notes" /></div>
    <div v-if="shown?.error" class="centred"><MessageNote kind="error" :text="shown.error" /></div>
    <canvas v-else ref="canvas" role="img" aria-label="Page" @wheel.passive="turn(Math.sign($event.deltaY))" />
  </div>
</template>

<style scoped>
.notes {
  padding: 8px 14px;
}
.notes:empty {
  display: none;
}
canvas {
  flex: 1;
  width: 100%;
  min-height: 0;
  background: #000;
  object-fit: contain;
}
</style>
