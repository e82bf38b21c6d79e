<script setup lang="ts">
import { computed } from 'vue'
import IconButton from '../ui/IconButton.vue'
import { PLANE_TITLES, SLAB_TITLES } from './commands'
import { contrastOver } from './contrast'
import ContrastFields from './ContrastFields.vue'
import { useReview } from './review'
import ToolStrip from './ToolStrip.vue'
import { CINE_RATES } from './use-cine'

const { view, shown, planes, active, lengthUnit, cine } = useReview()
const { base, contrast } = shown
const { thicknesses } = planes
const { playing, rate } = cine

const name = computed(() => (active.value === 'volume' ? planes.main.value : active.value))
const slice = computed(() => planes.sliceOf(name.value))
const index = computed({
  get: () => slice.value.index,
  set: (wanted) => planes.scroll(name.value, wanted - slice.value.index),
})
const plane = computed({ get: () => name.value, set: planes.showPlane })
const thickness = computed({ get: () => planes.thickness.value, set: (mm) => (view.thickness = mm) })
</script>

<template>
  <ToolStrip aria-label="Display">
    <ContrastFields
      v-if="planes.layout.value !== 'volume' || !shown.under.value"
      :contrast
      :unit="base.unit"
      :automatic="!view.contrasts[base.scale]"
      :fitted="shown.headerWindow(base) && contrastOver(base.range)"
      :plain="base.kind === 'difference'"
      @choose="shown.setContrast"
    />
    <template v-if="!planes.flat.value && planes.layout.value !== 'volume'">
      <select v-model="view.slabMode" aria-label="Slab" title="Thick slabs (M)">
        <option :value="undefined">Thin</option>
        <option v-for="(title, mode) in SLAB_TITLES" :key="mode" :value="mode">{{ title }}</option>
      </select>
      <select v-if="view.slabMode" v-model="thickness" aria-label="Thickness" title="Thickness ([ and ])">
        <option v-for="mm in thicknesses" :key="mm" :value="mm">
          {{ mm === thicknesses.at(-1) ? 'Whole' : `${mm} ${lengthUnit}` }}
        </option>
      </select>
      <select v-model="plane" aria-label="Plane" title="The plane of the large view (A, C, S)">
        <option v-for="(title, value) in PLANE_TITLES" :key="value" :value>{{ title }}</option>
      </select>
      <IconButton
        :icon="playing ? 'stopped' : 'run'"
        label="Cine"
        title="Cine (J)"
        :aria-pressed="playing"
        @click="playing = !playing"
      />
      <select v-if="playing" v-model="rate" aria-label="Slices a second">
        <option v-for="slices in CINE_RATES" :key="slices" :value="slices">{{ slices }}/s</option>
      </select>
      <input v-model.number="index" class="grow" type="range" aria-label="Position" min="0" :max="slice.count - 1" />
    </template>
  </ToolStrip>
</template>

<style scoped>
input.grow {
  min-width: 40px;
}
</style>
