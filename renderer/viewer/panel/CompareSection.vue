<script setup lang="ts">
import { computed } from 'vue'
import { unitLabel } from '../../format'
import { useReview } from '../review'
import ChoiceRow from './ChoiceRow.vue'

const { view, shown } = useReview()
const { rivals, rival, subtracts, own, before } = shown

const against = computed({ get: () => rival.value?.id ?? '', set: (id) => (view.against = id) })
const comparison = computed({
  get: () => shown.comparison.value,
  set: (way = 'side') => Object.assign(view, { comparison: way, against: (rival.value ?? rivals.value[0]).id }),
})
</script>

<template>
  <section class="stack">
    <h2>Before and after</h2>
    <select v-model="against" aria-label="Compare with">
      <option value="">{{ rival ? 'No comparison' : 'Compare with…' }}</option>
      <option v-for="other in rivals" :key="other.id" :value="other.id">{{ shown.titleOf(other) }}</option>
    </select>
    <ChoiceRow
      v-model="comparison"
      label="Comparison"
      :choices="{ side: 'Side by side', wipe: 'Wipe', difference: 'Difference' }"
      :disabled="rival && !subtracts ? 'difference' : undefined"
    />
    <small v-if="before && !subtracts">
      One is in {{ unitLabel(before.unit) || 'no unit' }} and the other in {{ unitLabel(own.unit) || 'no unit' }}, so
      they have no difference, and each has its own window.
    </small>
  </section>
</template>
