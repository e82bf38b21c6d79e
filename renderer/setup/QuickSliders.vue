<script setup lang="ts">
import { computed } from 'vue'
import { rounded } from '../../core/base/numbers'
import IconButton from '../ui/IconButton.vue'
import type { Setup } from './use-setup'

const { setup } = defineProps<{ setup: Setup }>()

interface Slider {
  readonly key: string
  readonly label: string
  readonly span: readonly [number, number]
  readonly step: number
  readonly usual: number
  /** Between the setting's value and the slider's position. */
  toPosition(value: number): number
  toValue(position: number): number
}

const sliders = computed(() => {
  const settingOf = (wanted: string) => setup.fields.find(({ key }) => key === wanted)?.setting
  const found: Slider[] = []
  const strength = settingOf('strength')
  if (strength?.type === 'number') {
    found.push({
      ...{ key: 'strength', label: 'Strength', span: [-1, Math.log10(strength.max)], step: 0.05 },
      usual: strength.default ?? 1,
      toPosition: Math.log10,
      toValue: (position) => Math.min(rounded(10 ** position, 2), strength.max),
    })
  }
  const level = settingOf('level')
  if (level?.type === 'integer') {
    found.push({
      ...{ key: 'level', label: 'Level', span: [level.min, level.max], step: 1, usual: level.default ?? level.min },
      toPosition: Number,
      toValue: Number,
    })
  }
  const geometry = setup.scan.layout?.geometry
  if (geometry && settingOf('axis')) {
    const [usual, reach] = [Number(geometry.centre[0].toFixed(2)), Math.max(Math.round(geometry.columns / 25), 8)]
    const span = [usual - reach, usual + reach] as const
    found.push({
      key: 'axis',
      label: 'Axis',
      span,
      step: 0.1,
      usual,
      toPosition: Number,
      toValue: (at) => Number(at.toFixed(2)),
    })
  }
  return found.map((slider) => {
    const typed = setup.fields.find(({ key }) => key === slider.key)?.value
    const value = Number(setup.recipe?.settings?.[slider.key])
    return { ...slider, changed: Boolean(typed), value: Number.isNaN(value) ? slider.usual : value }
  })
})
</script>

<template>
  <div v-for="{ key, label, span, step, value, changed, toPosition, toValue } in sliders" :key class="slider">
    <label :for="`${key}-slider`">{{ label }}</label>
    <input
      :id="`${key}-slider`"
      type="range"
      :min="span[0]"
      :max="span[1]"
      :step
      :value="Math.max(toPosition(value), span[0])"
      :aria-valuetext="String(value)"
      @input="setup.type(key, String(toValue(($event.target as HTMLInputElement).valueAsNumber)))"
    />
    <output class="muted">{{ value }}</output>
    <IconButton icon="undo" :label="`Reset ${key}`" :disabled="!changed" @click="setup.type(key, '')" />
  </div>
</template>

<style scoped>
.slider {
  display: grid;
  grid-template-columns: 60px minmax(0, 1fr) 48px 26px;
  align-items: center;
  gap: 4px;
}
output {
  text-align: right;
}
.slider > button {
  height: 22px;
  padding: 0;
}
</style>
