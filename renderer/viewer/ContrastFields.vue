<script setup lang="ts">
import { computed } from 'vue'
import type { Unit } from '../../core/data/result/result'
import { unitLabel } from '../format'
import { presetsFor, type Contrast } from './contrast'
import NumberField from './NumberField.vue'

const props = defineProps<{ contrast: Contrast; automatic: boolean; unit?: Unit; plain?: boolean }>()
const emit = defineEmits<{ choose: [chosen?: Contrast] }>()

const presets = computed(() => (props.plain ? {} : presetsFor(props.unit)))
const preset = computed({
  get() {
    const { width, level } = props.contrast
    const match = Object.entries(presets.value).find(([, other]) => other.width === width && other.level === level)
    return props.automatic ? 'Auto' : (match?.[0] ?? '')
  },
  set: (name) => emit('choose', presets.value[name]),
})
</script>

<template>
  <label class="row muted" title="Window"
    >W
    <NumberField
      aria-label="Window"
      :value="contrast.width"
      :above="0"
      @enter="emit('choose', { ...contrast, width: $event })"
  /></label>
  <label class="row muted" title="Level"
    >L <NumberField aria-label="Level" :value="contrast.level" @enter="emit('choose', { ...contrast, level: $event })"
  /></label>
  <small>{{ unitLabel(unit) }}</small>
  <select v-model="preset" aria-label="Preset" title="Window presets">
    <option value="" hidden>Custom</option>
    <option>Auto</option>
    <option v-for="(_, name) in presets" :key="name">{{ name }}</option>
  </select>
</template>

<style scoped>
label {
  gap: 4px;
}
</style>
