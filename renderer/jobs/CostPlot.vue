<script setup lang="ts">
import { computed } from 'vue'
import LinePlot from '../ui/LinePlot.vue'

const { cost } = defineProps<{ cost: readonly number[] }>()

const iterations = computed(() => cost.map((_, index) => index + 1))
// A cost that falls by orders of magnitude would look flat after its first steps.
const logarithmic = computed(() => Math.min(...cost) > 0 && Math.max(...cost) > 20 * Math.min(...cost))
</script>

<template>
  <section v-if="cost.length > 1" class="stack">
    <h2>Cost by iteration</h2>
    <LinePlot
      :key="String(logarithmic)"
      :x="iterations"
      :y="cost"
      :logarithmic
      :label="`Cost over ${cost.length} iterations`"
    />
  </section>
</template>
