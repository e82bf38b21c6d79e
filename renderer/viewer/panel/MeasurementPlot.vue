<script setup lang="ts">
import { computed } from 'vue'
import { spectralCurve, VIEW_ENERGIES } from '../../../core/data/result/energies'
import { isRegion, lengthOf, type Measurement } from '../../../core/data/review/measurement'
import { csvOf } from '../../../core/data/review/readings'
import { download } from '../../files/download'
import { savedName } from '../../files/saved-name'
import IconButton from '../../ui/IconButton.vue'
import LinePlot from '../../ui/LinePlot.vue'
import { basisOf } from '../layers'
import { useReview } from '../review'

const { measurement } = defineProps<{ measurement: Measurement }>()

const COLOURS = ['var(--accent)', '#e8bb62', '#5fc99a', '#d98cf0']

const { job, input, readings, lengthUnit } = useReview()

/** Every profile in the unit of the result's own layer, so that one axis serves. */
function profiles() {
  const [own, ...others] = readings.of(measurement)
  if (!own?.profile) return undefined
  const alike = others.filter(({ layer }) => layer.scale === own.layer.scale)
  return {
    ...{ title: 'Profile', unit: own.unit, along: `Distance (${lengthUnit.value})`, xUnit: lengthUnit.value },
    x: own.profile.map((_, at, all) => (lengthOf(measurement) * at) / (all.length - 1)),
    lines: [own, ...alike].slice(0, COLOURS.length).map(({ image, profile = [] }) => ({ image, y: profile })),
  }
}

function spectrum() {
  const parts = basisOf(job.value).map(({ layer, weights }) => ({
    weights,
    amount: readings.of(measurement).find((reading) => reading.layer.id === layer.id)?.statistics?.mean ?? NaN,
  }))
  if (parts.length === 0 || parts.some(({ amount }) => Number.isNaN(amount))) return undefined
  const lines = [{ image: 'Mean', y: spectralCurve(parts) }]
  return { title: 'Spectral curve', unit: 'HU', along: 'Energy (keV)', xUnit: 'keV', x: VIEW_ENERGIES, lines }
}

const plot = computed(() => (isRegion(measurement) ? spectrum() : profiles()))
const drawn = computed(() =>
  (plot.value?.lines ?? []).map(({ y }, place) => ({
    y: y.map((value) => (Number.isNaN(value) ? null : value)),
    colour: COLOURS[place],
  })),
)

function save() {
  if (!plot.value) return
  const { title, unit, along, x, lines } = plot.value
  const header = [along, ...lines.map(({ image }) => (unit ? `${image} (${unit})` : image))]
  const rows = x.map((place, at) => [place, ...lines.map(({ y }) => y[at])])
  download(csvOf([header, ...rows]), savedName(input.value.name, title, measurement.number), 'csv')
}
</script>

<template>
  <figure v-if="plot">
    <figcaption class="row">
      <small class="grow">{{ plot.title }}: {{ plot.unit || 'value' }} by {{ plot.xUnit }}</small>
      <IconButton icon="export" :label="`Save the ${plot.title.toLowerCase()} as CSV`" @click="save" />
    </figcaption>
    <LinePlot :key="drawn.length" :label="plot.title" :x="plot.x" :y="drawn[0].y" :others="drawn.slice(1)" />
    <p v-if="drawn.length > 1" class="row wrap legend">
      <small v-for="({ image }, place) in plot.lines" :key="image" :style="{ color: COLOURS[place] }">{{
        image
      }}</small>
    </p>
  </figure>
</template>

<style scoped>
.legend {
  justify-content: center;
  gap: 0 12px;
}
</style>
