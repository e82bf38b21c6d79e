<script setup lang="ts">
import { computed } from 'vue'
import type { Measurement } from '../../../core/data/review/measurement'
import { formatFigure } from '../../format'
import NumberField from '../NumberField.vue'
import { useReview } from '../review'

const { measurement } = defineProps<{ measurement: Measurement }>()

/** Of the maximum, as the EANM's guideline for FDG has it. */
const USUAL_THRESHOLD = 41

const { readings, measurements } = useReview()
const lesions = computed(() =>
  readings.of(measurement).flatMap(({ uptake, image, unit, layer }) => {
    if (!uptake) return []
    const isSuv = unit === 'SUV' || unit === 'SUL'
    const figure = (value: number) => `${formatFigure(value, unit)} ${unit}`
    const rows = {
      Maximum: figure(uptake.max),
      'Peak (1 ml)': figure(uptake.peak),
      Mean: figure(uptake.mean),
      [measurement.threshold ? 'Metabolic volume' : 'Volume']: `${uptake.millilitres.toFixed(2)} ml`,
      [isSuv ? 'Total lesion glycolysis' : 'Total']:
        `${uptake.total.toFixed(1)} ${unit === 'Bq/ml' ? 'Bq' : `${unit}·ml`}`,
    }
    return { id: layer.id, image, rows, clipped: uptake.clipped }
  }),
)
const isPet = computed(() => readings.of(measurement).some(({ layer }) => layer.kind === 'activity'))
const cut = (threshold?: number) => measurements.put({ ...measurement, threshold })
</script>

<template>
  <div v-if="measurement.kind === 'sphere' && isPet" class="stack lesion">
    <div class="row">
      <label class="row">
        <input
          type="checkbox"
          :checked="!!measurement.threshold"
          @change="cut(measurement.threshold ? undefined : USUAL_THRESHOLD)"
        />
        Threshold
      </label>
      <template v-if="measurement.threshold">
        <NumberField
          aria-label="Per cent of the maximum"
          :value="measurement.threshold"
          :above="0.999"
          :below="100"
          @enter="cut"
        />
        <small>% of max</small>
      </template>
    </div>
    <dl v-for="{ id, image, rows, clipped } in lesions" :key="id" role="group" :aria-label="`Lesion in ${image}`">
      <strong v-if="lesions.length > 1">{{ image }}</strong>
      <template v-for="(value, label) in rows" :key="label">
        <dt class="muted">{{ label }}</dt>
        <dd>{{ value }}</dd>
      </template>
      <small v-if="clipped">It reaches the edge of the image.</small>
    </dl>
  </div>
</template>

<style scoped>
.lesion {
  gap: 4px;
}
dl {
  display: grid;
  grid-template-columns: 1fr auto;
  margin: 0;
  font-size: 12px;
}
dd {
  margin: 0;
  text-align: right;
}
dl > :is(strong, small) {
  grid-column: span 2;
}
</style>
