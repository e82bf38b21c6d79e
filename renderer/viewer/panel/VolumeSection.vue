<script setup lang="ts">
import { computed } from 'vue'
import { useReview } from '../review'
import { SIDES } from '../volume/orientation-cube'
import { useLook } from '../volume/use-look'
import ChoiceRow from './ChoiceRow.vue'
import TransferEditor from './TransferEditor.vue'

const review = useReview()
const { view, shown, histogram } = review
const { mode, transfer, presets, span } = useLook(review)

const ENDS = [
  ['right', 'left'],
  ['front', 'back'],
  ['feet', 'head'],
]

const preset = computed({
  get: () =>
    Object.keys(presets.value).find((name) => JSON.stringify(presets.value[name]) === JSON.stringify(transfer.value)) ??
    '',
  set: (name) => (transfer.value = presets.value[name]),
})

const letterOf = (name: string) => SIDES.find(({ side }) => side === name)?.letter

/** The two cuts of an axis cannot pass one another. */
function cut(axis: number, end: number, { target }: Event) {
  const [field, kept] = [target as HTMLInputElement, view.volume.clip[axis]]
  kept[end] = end === 0 ? Math.min(field.valueAsNumber, kept[1] - 0.01) : Math.max(field.valueAsNumber, kept[0] + 0.01)
  field.valueAsNumber = kept[end]
}
</script>

<template>
  <section class="stack">
    <h2>3-D</h2>
    <ChoiceRow v-model="mode" label="Rendering" :choices="{ surfaces: 'Volume rendering', mip: 'MIP' }" />
    <template v-if="mode === 'surfaces'">
      <select v-model="preset" aria-label="Look">
        <option value="" hidden>Custom</option>
        <option v-for="(_, name) in presets" :key="name">{{ name }}</option>
      </select>
      <TransferEditor v-model="transfer" :span :histogram :unit="shown.own.value.unit" />
    </template>

    <div class="row sides">
      <small class="grow">From</small>
      <button
        v-for="{ side, plane, letter } in SIDES"
        :key="side"
        class="button"
        :title="`Look from the ${side}`"
        :aria-label="`Look from the ${side}`"
        @click="view.volume.plane = plane"
      >
        {{ letter }}
      </button>
    </div>
    <div v-for="(ends, axis) in ENDS" :key="axis" class="row">
      <small class="lead">{{ axis === 0 ? 'Clip' : '' }}</small>
      <small class="letter">{{ letterOf(ends[0]) }}</small>
      <div class="cuts grow">
        <input
          v-for="(side, end) in ends"
          :key="side"
          type="range"
          :aria-label="`Clip the ${side}`"
          min="0"
          max="1"
          step="0.01"
          :value="view.volume.clip[axis][end]"
          @input="cut(axis, end, $event)"
        />
      </div>
      <small class="letter">{{ letterOf(ends[1]) }}</small>
    </div>
  </section>
</template>

<style scoped>
.sides {
  gap: 3px;
}
.sides .button {
  width: 34px;
  height: 24px;
}
.lead {
  width: 40px;
}
.letter {
  width: 10px;
}
.cuts {
  display: grid;
}
.cuts input {
  grid-area: 1 / 1;
  width: 100%;
  pointer-events: none;
}
.cuts input + input {
  background: none;
}
.cuts input::-webkit-slider-thumb {
  pointer-events: auto;
}
</style>
