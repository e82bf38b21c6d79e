<script setup lang="ts">
import { computed } from 'vue'
import { rounded } from '../../../core/base/numbers'
import { isHeight } from '../../../core/formats/dicom-in/suv/lean-mass'
import { unitLabel } from '../../format'
import MessageNote from '../../ui/MessageNote.vue'
import { spanOf } from '../contrast'
import NumberField from '../NumberField.vue'
import { bodyFor } from '../pet-units'
import { useReview } from '../review'

const { view, shown, planes } = useReview()
const { own, job } = shown

const stored = computed(() => job.value.result.maps[0])
const hasSuv = computed(() => stored.value.unit === 'SUV' || stored.value.asSuv !== undefined)
const unit = computed({ get: () => view.pet.unit ?? 'SUV', set: (chosen) => (view.pet.unit = chosen) })
const body = computed(() => bodyFor(job.value, view.pet))
const sex = computed({ get: () => body.value.sex, set: (chosen) => (view.pet.sex = chosen) })
const height = computed({
  get: () => body.value.height && rounded(body.value.height),
  set: (cm) => (view.pet.height = isHeight(cm) ? cm : undefined),
})
const warnings = computed(() =>
  own.value.unit === stored.value.unit
    ? []
    : (stored.value.asSuv?.warnings ?? []).filter((text) => !job.value.result.warnings.includes(text)),
)

const limit = computed({ get: () => spanOf(shown.contrastOf(own.value)).high, set: shown.setUpperLimit })
/** In doublings of the usual limit, so that the slider is as fine for the liver as for the brain. */
const doublings = computed({
  get: () => Math.log2(limit.value / own.value.range.high),
  set: (steps) => (limit.value = rounded(own.value.range.high * 2 ** steps, 2)),
})
</script>

<template>
  <section class="stack" aria-label="PET display">
    <div class="row">
      <h2 class="grow">PET</h2>
      <select v-if="hasSuv" v-model="unit" aria-label="PET unit">
        <option value="SUV">Body-weight SUV</option>
        <option value="SUL">Lean-mass SUV (SUL)</option>
        <option v-if="stored.unit !== 'SUV'" value="stored">
          As stored ({{ unitLabel(stored.unit) || 'no unit' }})
        </option>
      </select>
    </div>
    <div v-if="hasSuv && unit === 'SUL'" class="row muted">
      <input v-model.lazy.number="height" class="height" type="number" aria-label="Height (cm)" placeholder="Height" />
      <small>cm</small>
      <select v-model="sex" class="grow" aria-label="Sex for lean mass">
        <option :value="undefined" hidden>Sex</option>
        <option value="F">Female</option>
        <option value="M">Male</option>
        <option value="O">Other</option>
      </select>
    </div>
    <MessageNote
      v-if="hasSuv && unit === 'SUL' && own.unit !== 'SUL'"
      kind="warning"
      :text="`${body.weight ? 'Enter the height and the sex.' : 'The header gives no weight.'} This is still body-weight SUV.`"
    />
    <div class="row muted">
      <small>Up to</small>
      <NumberField aria-label="Upper limit" :value="limit" :above="0" @enter="limit = $event" />
      <small>{{ unitLabel(own.unit) }}</small>
      <input
        v-model.number="doublings"
        class="grow"
        type="range"
        aria-label="Drag the limit"
        min="-3"
        max="4"
        step="0.05"
      />
    </div>
    <label v-if="planes.layout.value === 'pet' && !shown.comparison.value" class="row">
      <input v-model="view.rotates" type="checkbox" />Rotate the MIP
    </label>
    <small v-if="!hasSuv">These values are not SUV. A run with SUV converts them, or says what is missing.</small>
    <MessageNote v-for="text in warnings" :key="text" kind="warning" :text />
  </section>
</template>

<style scoped>
select {
  width: auto;
}
input.height {
  width: 76px;
}
</style>
