<script setup lang="ts">
import { computed, ref, type Reactive } from 'vue'
import type { StudyMatch } from '../../electron/pacs'
import { studyMoment } from '../../electron/shared/identity'
import { formatDay } from '../format'
import FormField from '../ui/FormField.vue'
import MessageNote from '../ui/MessageNote.vue'
import DestinationChoice from './DestinationChoice.vue'
import MatchTable from './MatchTable.vue'
import { usePacs } from './pacs-store'
import SecretNote from './SecretNote.vue'
import TextField from '../ui/TextField.vue'
import type { StudySearch } from './use-search'

const { search } = defineProps<{ search: Reactive<StudySearch> }>()
const selected = defineModel<StudyMatch>()

const pacs = usePacs()
const { query } = search
const wanted = ref(search.found?.name)
const source = computed(() => pacs.destinations?.find(({ name }) => name === wanted.value) ?? pacs.chosen)

async function run() {
  selected.value = undefined
  if (source.value) await search.run(source.value.name)
}

function runToday() {
  query.from = query.until = formatDay(Date.now())
  return run()
}
</script>

<template>
  <!-- Not a form, since it may stand inside a dialog's. -->
  <div class="terms" @keydown.enter.prevent="run">
    <TextField v-model="query.patientName" label="Patient name" />
    <TextField v-model="query.patientId" label="Patient ID" />
    <TextField v-model="query.accession" label="Accession number" />
    <DestinationChoice :model-value="source?.name" label="Search in" @update:model-value="wanted = $event" />
    <TextField v-model="query.from" type="date" label="From" />
    <TextField v-model="query.until" type="date" label="Until" />
    <FormField v-slot="{ control }" wide label="Modality">
      <select v-bind="control" v-model="query.modality">
        <option value="">Any</option>
        <option value="CT">CT</option>
        <option value="PT">PET</option>
      </select>
    </FormField>
    <div class="row">
      <button type="button" class="button" @click="runToday" @keydown.enter.stop>Today</button>
      <button type="button" class="button primary grow" @click="run">
        <span v-if="search.busy" class="spinner" />Search
      </button>
    </div>
  </div>
  <SecretNote v-if="source" :destination="source" />
  <MessageNote v-if="search.error" kind="error" :text="search.error" />
  <MessageNote v-if="search.found?.more" kind="warning" text="More studies match than are shown. Narrow the search." />
  <MessageNote v-for="text in search.found?.warnings" :key="text" kind="warning" :text />
  <p v-if="search.found?.matches.length === 0" class="muted" role="status">
    No study in {{ search.found.name }} matches.
  </p>
  <MatchTable
    v-else-if="search.found"
    v-slot="{ match }"
    v-model="selected"
    label="Studies"
    :matches="search.found.matches"
    :headings="['Date', 'Study', 'Accession', 'Modality']"
  >
    <td class="date">{{ studyMoment({ date: match.studyDate, time: match.studyTime }) }}</td>
    <td>{{ match.studyDescription }}</td>
    <td>{{ match.accession }}</td>
    <td>{{ match.modalities.replaceAll('\\', ', ') }}</td>
  </MatchTable>
</template>

<style scoped>
.terms {
  display: grid;
  grid-template-columns: repeat(4, minmax(0, 1fr));
  align-items: end;
  gap: 8px;
}
.button.grow {
  flex: 1;
}
</style>
