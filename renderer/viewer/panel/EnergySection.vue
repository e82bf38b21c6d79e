<script setup lang="ts">
import { computed } from 'vue'
import { VIEW_ENERGIES } from '../../../core/data/result/energies'
import { ANY_ENERGY } from '../layers'
import { useReview } from '../review'

const { view } = useReview()
const keV = computed({ get: () => view.keV, set: (keV) => Object.assign(view, { keV, map: ANY_ENERGY }) })
</script>

<template>
  <section class="stack">
    <h2>Energy</h2>
    <div class="row">
      <input
        v-model.number="keV"
        class="grow"
        type="range"
        aria-label="Energy"
        :min="VIEW_ENERGIES[0]"
        :max="VIEW_ENERGIES.at(-1)"
      />
      <output :class="{ muted: view.map !== ANY_ENERGY }">{{ keV }} keV</output>
    </div>
  </section>
</template>

<style scoped>
output {
  width: 56px;
  text-align: right;
  white-space: nowrap;
}
</style>
