<script setup lang="ts">
import { rounded } from '../../core/base/numbers'

const { value, above = -Infinity, below = Infinity } = defineProps<{ value: number; above?: number; below?: number }>()
const emit = defineEmits<{ enter: [value: number] }>()

/** What is no number, or out of bounds, gives way to the value before it. */
function enter({ target }: Event) {
  const field = target as HTMLInputElement
  if (field.valueAsNumber > above && field.valueAsNumber < below) emit('enter', field.valueAsNumber)
  else field.value = String(rounded(value, 6))
}
</script>

<template>
  <input type="number" step="any" :value="rounded(value, 6)" @change="enter" />
</template>

<style scoped>
input[type='number'] {
  flex: none;
  width: 62px;
  padding: 0 5px;
  color: var(--text);
}
</style>
