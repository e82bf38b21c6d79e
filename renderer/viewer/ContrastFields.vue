<script setup lang="ts">
import { computed } from 'vue'
import type { Unit } from '../../core/data/result/result'
import { unitLabel } from '../format'
import IconButton from '../ui/IconButton.vue'
import { presetsFor, type Contrast } from './contrast'
import NumberField from './NumberField.vue'
import { useOwnWindows } from './use-own-windows'

const props = defineProps<{
  contrast: Contrast
  /** No window has been chosen. */
  automatic: boolean
  /** Given where the first window is the header's: the one that the values suggest. */
  fitted?: Contrast
  unit?: Unit
  plain?: boolean
}>()
const emit = defineEmits<{ choose: [chosen?: Contrast] }>()

const own = useOwnWindows(() => props.unit ?? 'none')
const first = computed(() => (props.fitted ? 'Scanner' : 'Auto'))
const builtIn = computed(() => ({ ...(props.fitted && { Auto: props.fitted }), ...presetsFor(props.unit) }))
const presets = computed((): Record<string, Contrast> =>
  props.plain ? {} : { ...builtIn.value, ...own.presets.value },
)
const preset = computed({
  get() {
    const { width, level } = props.contrast
    const match = Object.entries(presets.value).findLast(([, other]) => other.width === width && other.level === level)
    return props.automatic ? first.value : (match?.[0] ?? '')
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
    <option>{{ first }}</option>
    <option v-for="(_, name) in presets" :key="name" :value="name">{{ name }}</option>
  </select>
  <IconButton
    v-if="Object.hasOwn(own.presets.value, preset)"
    icon="close"
    :label="`Delete “${preset}”`"
    @click="own.remove(preset)"
  />
  <IconButton
    v-else-if="!preset && !plain"
    icon="add"
    label="Save this window"
    @click="own.save(contrast, ['Scanner', 'Auto', 'Custom', ...Object.keys(builtIn)])"
  />
</template>

<style scoped>
label {
  gap: 4px;
}
</style>
