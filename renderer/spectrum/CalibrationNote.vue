<script setup lang="ts">
import { computed } from 'vue'
import type { Input } from '../../electron/shared/state'
import { calibrationText } from '../../electron/shared/calibration-wording'
import { api } from '../api'
import MessageNote from '../ui/MessageNote.vue'
import { useAttempt } from '../ui/use-attempt'

const { input } = defineProps<{ input: Input }>()

const { busy, error, attempt } = useAttempt()
const calibration = computed(() => input.scan?.calibration)
const used = computed(
  () => JSON.stringify(input.beams ?? calibration.value?.beams) === JSON.stringify(calibration.value?.beams),
)
const toggle = () =>
  attempt(() => api.spectrum.inputs[':id'].calibration.$post({ param: { id: input.id }, json: { use: !used.value } }))
</script>

<template>
  <MessageNote
    v-if="calibration"
    :kind="used ? 'done' : 'warning'"
    :text="`${calibrationText(calibration.names)} is ${used ? 'in use' : 'not in use'}.`"
  >
    <button class="link" :disabled="busy" @click="toggle">{{ used ? 'Undo' : 'Use it' }}</button>
  </MessageNote>
  <MessageNote v-if="error" kind="error" :text="error" />
</template>

<style scoped>
button {
  flex: none;
}
</style>
