<script setup lang="ts">
import { computed, useTemplateRef, watch } from 'vue'
import { isRegion, LONGEST_NAME, sizesOf, type Measurement } from '../../../core/data/review/measurement'
import { counted, joined } from '../../../electron/shared/wording'
import { formatFigure } from '../../format'
import { airOf } from '../layers'
import { formatCupping, formatSize } from '../measure/wording'
import { useReview } from '../review'
import LesionFigures from './LesionFigures.vue'
import MeasurementPlot from './MeasurementPlot.vue'
import TimeCurve from './TimeCurve.vue'

const { measurement } = defineProps<{ measurement: Measurement }>()

const { view, shown, readings, measurements, lengthUnit } = useReview()
const rows = computed(() => readings.of(measurement))
const sizes = computed(() => {
  const voxels = measurement.kind !== 'profile' && rows.value[0]?.statistics?.count
  return joined(
    ...sizesOf(measurement, lengthUnit.value).map(formatSize),
    voxels ? counted(voxels, 'voxel') : undefined,
  )
})

function rename({ target }: Event) {
  measurements.put({ ...measurement, name: (target as HTMLInputElement).value.trim() || undefined })
}

const details = useTemplateRef('details')
watch([details, () => rows.value.length], () => details.value?.parentElement?.scrollIntoView({ block: 'nearest' }), {
  flush: 'post',
})
</script>

<template>
  <div ref="details" class="details stack">
    <LesionFigures :measurement />
    <small v-if="measurement.threshold">The whole sphere:</small>
    <table v-if="rows.length > 0">
      <thead>
        <tr class="muted">
          <th v-for="title in ['Mean', 'SD', 'Min', 'Max']" :key="title">{{ title }}</th>
        </tr>
      </thead>
      <tbody v-for="{ layer, image, unit, statistics, cupping, error } in rows" :key="layer.id" :aria-label="image">
        <tr>
          <th colspan="4" class="muted name">
            {{ image }}{{ unit && ` (${unit})` }}
            <strong v-if="cupping !== undefined">Cupping {{ formatCupping(cupping) }}</strong>
          </th>
        </tr>
        <tr v-if="statistics">
          <td v-for="figure in ['mean', 'deviation', 'least', 'most'] as const" :key="figure">
            {{ formatFigure(statistics[figure], unit) }}
          </td>
        </tr>
        <tr v-else>
          <td colspan="4">{{ error ?? 'Outside the image' }}</td>
        </tr>
      </tbody>
    </table>
    <small>{{ sizes }}</small>
    <small v-if="view.slabMode && rows.length > 0">The figures are of the voxels, not of the slab.</small>
    <small v-if="rows[0]?.profile && rows[0].cupping === undefined && airOf(rows[0].layer) !== undefined">
      No cupping figure: the line does not cross one uniform object.
    </small>
    <MeasurementPlot :measurement />
    <TimeCurve v-if="isRegion(measurement) && shown.time.frames.value.length > 1" :measurement />
    <input
      aria-label="Name"
      placeholder="Name"
      :maxlength="LONGEST_NAME"
      :value.attr="measurement.name"
      @change="rename"
    />
  </div>
</template>

<style scoped>
.details {
  gap: 6px;
  padding: 0 6px 6px 0;
}
table {
  width: 100%;
  border-collapse: collapse;
  font-size: 12px;
  table-layout: fixed;
}
th,
td {
  padding: 0;
  font-weight: normal;
  text-align: right;
}
.name {
  padding-top: 2px;
  border-top: 1px solid var(--line);
  text-align: left;
}
strong {
  float: right;
  color: var(--text);
}
</style>
