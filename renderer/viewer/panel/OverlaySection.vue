<script setup lang="ts">
import { computed } from 'vue'
import { RAMPS } from '../../../core/data/review/colours'
import { unitLabel } from '../../format'
import type { OverlayChoice } from '../views-store'
import MessageNote from '../../ui/MessageNote.vue'
import { seriesTitle } from '../caption'
import NumberField from '../NumberField.vue'
import { shareFrame } from '../related'
import { useReview } from '../review'

const { job, view, shown, cts } = useReview()
const { overlays, partners, own } = shown

const { unshown } = cts

async function layOver(id: string) {
  view.under = unshown.value.some((input) => input.id === id) ? (await cts.show(id)).id : id
}

const under = computed({ get: () => shown.under.value?.id ?? '', set: layOver })
const fused = computed(() =>
  [shown.under.value ?? [], overlays.value.flatMap(({ on, from }) => (on && from) || [])].flat(),
)
const lacksSuv = computed(() =>
  overlays.value.some(({ on, from, layer }) => on && from && layer.unit !== 'SUV' && layer.unit !== 'SUL'),
)

const choose = (key: string, choice: OverlayChoice) => (view.overlays[key] = { ...view.overlays[key], ...choice })
const valueOf = ({ target }: Event) => (target as HTMLInputElement).valueAsNumber
</script>

<template>
  <section class="stack">
    <h2>{{ own.kind === 'activity' ? 'PET over CT' : 'Colour overlays' }}</h2>
    <template v-if="own.kind === 'activity'">
      <select v-if="partners.length + unshown.length > 0" v-model="under" aria-label="CT under it">
        <option value="">PET alone</option>
        <option v-for="ct in partners" :key="ct.id" :value="ct.id">{{ shown.titleOf(ct) }}</option>
        <option v-for="ct in unshown" :key="ct.id" :value="ct.id">{{ seriesTitle(ct) }}</option>
      </select>
      <small v-else>Open a CT of this patient to lay the PET over it.</small>
    </template>
    <div
      v-for="{ key, layer, from, on, colouring } in overlays"
      :key
      class="stack overlay"
      role="group"
      :aria-label="layer.label"
    >
      <label v-if="!under" class="row">
        <input type="checkbox" :checked="on" @change="choose(key, { on: !on })" />
        <span class="grow clipped">{{ from ? shown.titleOf(from) : layer.label }}</span>
        <i :style="{ background: `linear-gradient(to right, ${RAMPS[colouring.ramp].join()})` }" />
      </label>
      <div v-if="on" class="row muted">
        <small v-if="under">Opacity</small>
        <NumberField
          v-if="!under"
          aria-label="From"
          :value="colouring.low"
          :below="colouring.high"
          @enter="choose(key, { low: $event })"
        />
        <NumberField
          v-if="!under"
          aria-label="To"
          :value="colouring.high"
          :above="colouring.low"
          @enter="choose(key, { high: $event })"
        />
        <small v-if="!under">{{ unitLabel(layer.unit) }}</small>
        <input
          class="grow"
          type="range"
          aria-label="Opacity"
          title="Opacity"
          min="0"
          max="1"
          step="0.05"
          :value="colouring.opacity"
          @input="choose(key, { opacity: valueOf($event) })"
        />
      </div>
    </div>
    <MessageNote
      v-if="fused.some((other) => !shareFrame(job, other))"
      kind="warning"
      text="The PET and the CT do not share a frame of reference. They are not registered, so check that they line up."
    />
    <small v-if="lacksSuv">This PET is not in SUV. Its SUV task says what is missing.</small>
  </section>
</template>

<style scoped>
.overlay {
  gap: 4px;
}
i {
  width: 56px;
  height: 7px;
}
</style>
