<script setup lang="ts">
import { computed, ref, watch, watchEffect } from 'vue'
import { messageOf } from '../../core/base/errors'
import { clamp, rounded } from '../../core/base/numbers'
import type { Input, ScanDescription } from '../../electron/shared/state'
import MessageNote from '../ui/MessageNote.vue'
import SliceViewer from '../viewer/SliceViewer.vue'
import { useLatest } from '../viewer/use-latest'
import { examine } from './examine'

const { input, scan, kind } = defineProps<{
  input: Input
  scan: ScanDescription
  kind: 'projection' | 'sinogram'
}>()
const emit = defineEmits<{ angle: [degrees?: number] }>()

const isPet = scan.modality === 'PET'
const noun = { projection: 'View', sinogram: isPet ? 'Plane' : 'Row' }[kind]
const title = {
  projection: 'Line integrals',
  sinogram: isPet ? 'Prompts' : 'Line integrals, first view on top',
}[kind]

const channel = ref(0)
const count = computed(
  () =>
    ({
      projection: scan.layout?.views[channel.value],
      sinogram: scan.layout?.geometry.rows ?? scan.planes,
    })[kind] ?? 1,
)
const index = ref(kind === 'projection' ? 0 : count.value >> 1)
// Another channel may have fewer views.
watch(count, (most) => (index.value = Math.min(index.value, most - 1)), { flush: 'sync' })
const error = ref<string>()
const shown = useLatest(
  () => `${channel.value} ${index.value}`,
  async () => {
    const question = { kind, index: index.value, channel: channel.value }
    const picture = await examine(input.id, question).catch((cause: unknown) => void (error.value = messageOf(cause)))
    if (picture) error.value = undefined
    return picture && { ...picture, index: question.index }
  },
)

watchEffect(() => emit('angle', shown.value?.angle))
</script>

<template>
  <SliceViewer
    :input
    :title
    as-scanned
    :slice="error ? undefined : shown?.slice"
    :unit="shown?.unit"
    :axes="shown?.axes"
    @scroll="index = clamp(index + $event, 0, count - 1)"
  >
    <template v-if="shown" #corner>
      {{ noun }} {{ shown.index + 1 }} of {{ count
      }}<template v-if="shown.angle !== undefined">, at {{ rounded(shown.angle) }}°</template>
    </template>
    <MessageNote v-if="error" kind="error" :text="error" />
    <template v-if="count > 1 || scan.beams.length > 1" #footer>
      <label v-if="count > 1" class="row grow muted">
        {{ noun }} <input v-model.number="index" class="grow" type="range" min="0" :max="count - 1" />
      </label>
      <select v-if="scan.beams.length > 1" v-model="channel" aria-label="Channel shown">
        <option v-for="(_, place) in scan.beams" :key="place" :value="place">Channel {{ place + 1 }}</option>
      </select>
    </template></SliceViewer
  >
</template>

<style scoped>
select {
  width: 110px;
  height: 24px;
}
</style>
