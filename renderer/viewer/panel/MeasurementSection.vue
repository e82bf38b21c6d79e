<script setup lang="ts">
import { computed } from 'vue'
import { isRegion, type Measurement } from '../../../core/data/review/measurement'
import { measurementsCsv } from '../../../core/data/review/readings'
import { nameLine } from '../../../electron/shared/identity'
import { dicomDate, joined } from '../../../electron/shared/wording'
import { download } from '../../files/download'
import { savedName } from '../../files/saved-name'
import AppIcon from '../../ui/AppIcon.vue'
import IconButton from '../../ui/IconButton.vue'
import { isMeasuring } from '../measure/use-measuring'
import { formatReading, HINTS, KIND_NAMES, mainSize } from '../measure/wording'
import { useReview } from '../review'
import MeasurementDetails from './MeasurementDetails.vue'

const { job, input, patient, shown, planes, measurements, readings, tool, lengthUnit } = useReview()
const { all, selected } = measurements

const hint = computed(() => {
  if (isMeasuring(tool.value)) return HINTS[tool.value]
  return all.value.length === 0
    ? 'Choose a distance, angle, region or profile in the toolbar, and drag on a view.'
    : undefined
})

function summaryOf(measurement: Measurement) {
  const [own] = readings.of(measurement)
  return (isRegion(measurement) && own && formatReading(own)?.split(',')[0]) || mainSize(measurement, lengthUnit.value)
}

function choose(measurement: Measurement) {
  selected.value = selected.value === measurement.number ? undefined : measurement.number
  planes.goTo(measurement)
}

async function save() {
  const about = {
    Patient: patient.value ? nameLine(patient.value) : '',
    Scan: input.value.name,
    Result: joined(shown.titleOf(job.value), shown.time.label.value),
  }
  const rival = shown.rival.value && { Before: shown.titleOf(shown.rival.value) }
  const { patientId = '', birthDate, sex = '' } = patient.value ?? {}
  const marks = job.value.result.marks?.map(({ sentence }) => sentence).join(' ') ?? ''
  const more = { 'Patient ID': patientId, 'Birth date': dicomDate(birthDate), Sex: sex, Marks: marks }
  const csv = measurementsCsv({ ...about, ...rival }, await readings.readAll(), lengthUnit.value, more)
  download(csv, savedName(about.Scan, 'measurements', job.value.title), 'csv')
}
</script>

<template>
  <section class="stack" aria-label="Measurements" :aria-busy="readings.stale.value">
    <header class="row">
      <h2 class="grow">Measurements</h2>
      <button v-if="all.length > 0" class="button quiet" aria-label="Save the measurements as CSV" @click="save">
        <AppIcon name="export" />CSV
      </button>
    </header>
    <ul v-if="all.length > 0">
      <li v-for="one in all" :key="one.number" :class="{ selected: one.number === selected }">
        <div class="row line">
          <button class="row grow" :aria-expanded="one.number === selected" @click="choose(one)">
            <AppIcon :name="one.kind" />
            <span class="grow clipped">{{ one.number }}. {{ one.name ?? KIND_NAMES[one.kind].split(' ')[0] }}</span>
            <small>{{ summaryOf(one) }}</small>
          </button>
          <IconButton
            icon="close"
            :label="`Remove measurement ${one.number}`"
            @click="measurements.remove(one.number)"
          />
        </div>
        <MeasurementDetails v-if="one.number === selected" :measurement="one" />
      </li>
    </ul>
    <small v-if="hint">{{ hint }}</small>
  </section>
</template>

<style scoped>
header .button {
  height: 20px;
  margin: -2px 0;
  font-size: 12px;
}
ul {
  margin: 0 -6px;
}
li {
  padding-left: 6px;
  border-radius: var(--radius);
}
li:hover,
.selected {
  background: var(--raised);
}
.line {
  gap: 0;
}
.line > button:first-child {
  gap: 6px;
  height: 28px;
  white-space: nowrap;
}
</style>
