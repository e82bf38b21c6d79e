<script setup lang="ts">
import { computed, ref } from 'vue'
import { plainText } from '../../core/data/result/person'
import type { SeriesView } from '../../electron/receiving/view'
import type { ReceivingView } from '../../electron/session/receiving-service'
import { patientLine } from '../../electron/shared/identity'
import ReceivedRow from './ReceivedRow.vue'

const { view } = defineProps<{ view: ReceivingView }>()

const filter = ref('')
const groupOf = ({ waits, stage }: SeriesView) =>
  waits ? 'Waiting for you' : stage === 'sent' || stage === 'left' ? 'Done' : 'In progress'
const isWanted = ({ patient, facts }: SeriesView) =>
  plainText(`${patient ? patientLine(patient) : ''} ${facts.seriesDescription}`).includes(
    plainText(filter.value.trim()),
  )

const groups = computed(() =>
  ['Waiting for you', 'In progress', 'Done']
    .map((title) => ({ title, series: view.series.filter((one) => groupOf(one) === title && isWanted(one)) }))
    .filter(({ series }) => series.length > 0),
)
</script>

<template>
  <div v-if="view.series.length === 0" class="centred">
    <p class="muted">
      Nothing has come yet. Name your scanners under Set-up, turn receiving on, and send a series from a scanner. Rules
      then say what is done with each series, and where its result goes.
    </p>
  </div>
  <template v-else>
    <div class="row">
      <input v-model="filter" type="search" aria-label="Find a patient or a series" placeholder="Patient or series" />
      <small v-if="view.rules && view.running !== 'elsewhere'" class="grow">
        {{ (view.usedBytes / 1e9).toFixed(1) }} of {{ view.rules.quotaGigabytes }} GB used
      </small>
    </div>
    <template v-for="{ title, series } in groups" :key="title">
      <h2>{{ title }}</h2>
      <ul class="box" :aria-label="title">
        <ReceivedRow v-for="one in series" :key="one.id" :series="one" />
      </ul>
    </template>
    <p v-if="groups.length === 0" class="muted">No series in this list fits.</p>
  </template>
</template>

<style scoped>
input[type='search'] {
  width: 240px;
}
small {
  text-align: right;
}
</style>
