<script setup lang="ts">
import { computed } from 'vue'
import { perAxis } from '../../../core/geometry/vector'
import { unitLabel } from '../../format'
import { seriesTitle } from '../caption'
import NumberField from '../NumberField.vue'
import { useReview } from '../review'
import ChoiceRow from './ChoiceRow.vue'

const { view, shown, cts } = useReview()
const { rivals, rival, subtracts, own, before } = shown
const { job: prior, unread, shift } = shown.prior

const SHIFTS = ['Left', 'Back', 'Head']

async function compareWith(id: string) {
  view.against = unread.value.some((input) => input.id === id) ? (await cts.show(id)).id : id
}

const move = (axis: number, mm: number) =>
  (shift.value = perAxis((other) => (other === axis ? mm : shift.value[other])))

const against = computed({ get: () => rival.value?.id ?? '', set: compareWith })
const comparison = computed({
  get: () => shown.comparison.value,
  set: (way = 'side') => Object.assign(view, { comparison: way, against: (rival.value ?? rivals.value[0]).id }),
})
</script>

<template>
  <section class="stack">
    <h2>{{ prior ? 'Two studies' : 'Before and after' }}</h2>
    <select v-model="against" aria-label="Compare with">
      <option value="">{{ rival ? 'No comparison' : 'Compare with…' }}</option>
      <option v-for="other in rivals" :key="other.id" :value="other.id">{{ shown.titleOf(other) }}</option>
      <option v-for="other in unread" :key="other.id" :value="other.id">{{ seriesTitle(other) }}</option>
    </select>
    <ChoiceRow
      v-if="rivals.length > 0"
      v-model="comparison"
      label="Comparison"
      :choices="{ side: 'Side by side', wipe: 'Wipe', difference: 'Difference' }"
      :disabled="rival && !subtracts ? 'difference' : undefined"
    />
    <template v-if="prior">
      <small>They are not registered. Move the other study, in mm, towards:</small>
      <div class="row">
        <label v-for="(side, axis) in SHIFTS" :key="side" class="muted">
          <small>{{ side }}</small>
          <NumberField :aria-label="`Shift: ${side}`" :value="shift[axis]" @enter="move(axis, $event)" />
        </label>
      </div>
    </template>
    <small v-if="before && !subtracts">
      One is in {{ unitLabel(before.unit) || 'no unit' }} and the other in {{ unitLabel(own.unit) || 'no unit' }}, so
      they have no difference, and each has its own window.
    </small>
  </section>
</template>

<style scoped>
label small {
  display: block;
}
</style>
