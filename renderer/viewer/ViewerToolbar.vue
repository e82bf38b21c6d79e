<script setup lang="ts">
import { computed } from 'vue'
import type { Unit } from '../../core/result/result'
import { unitLabel } from '../format'
import IconButton from '../ui/IconButton.vue'
import { HU_PRESETS, type Contrast } from './contrast'
import type { Tool } from './use-gestures'

const props = defineProps<{ contrast: Contrast; automatic: boolean; unit?: Unit }>()
const tool = defineModel<Tool>('tool', { required: true })
const emit = defineEmits<{ contrast: [chosen?: Contrast]; fit: [] }>()

const TOOLS: Record<Tool, string> = {
  contrast: 'Window and level (drag)',
  pan: 'Pan (middle button, or Shift and drag)',
  zoom: 'Zoom (right button, or Ctrl and wheel)',
}

const preset = computed({
  get: () => {
    const { width, level } = props.contrast
    return Object.entries(HU_PRESETS).find(([, other]) => other.width === width && other.level === level)?.[0] ?? ''
  },
  set: (name) => emit('contrast', HU_PRESETS[name]),
})

function type(key: keyof Contrast, { target }: Event) {
  const field = target as HTMLInputElement
  const value = field.valueAsNumber
  if (Number.isFinite(value) && (key === 'level' || value > 0)) emit('contrast', { ...props.contrast, [key]: value })
  else field.value = String(props.contrast[key])
}
</script>

<template>
  <div class="toolbar row">
    <div class="tools row">
      <IconButton
        v-for="(label, name) in TOOLS"
        :key="name"
        :icon="name"
        :label
        :aria-pressed="tool === name"
        @click="tool = name"
      />
      <IconButton icon="fit" label="Fit to the view (F, or double click)" @click="emit('fit')" />
    </div>
    <label class="row muted"
      >Window <input type="number" step="any" :value="contrast.width" @change="type('width', $event)"
    /></label>
    <label class="row muted"
      >Level <input type="number" step="any" :value="contrast.level" @change="type('level', $event)"
    /></label>
    <small>{{ unitLabel(unit) }}</small>
    <button class="button" :aria-pressed="automatic" @click="emit('contrast')">Auto</button>
    <select v-if="unit === 'HU'" v-model="preset" aria-label="Preset">
      <option value="" disabled>Presets</option>
      <option v-for="(_, name) in HU_PRESETS" :key="name">{{ name }}</option>
    </select>
    <span class="grow" />
    <slot />
  </div>
</template>

<style scoped>
.toolbar {
  flex-wrap: wrap;
  padding: 6px 10px;
  border-bottom: 1px solid var(--line);
  background: var(--panel);
}
.tools {
  gap: 2px;
  margin-right: 4px;
  padding-right: 10px;
  border-right: 1px solid var(--line);
}
.toolbar label input {
  width: 74px;
  color: var(--text);
}
.toolbar :deep(select) {
  width: auto;
}
</style>
