<script setup lang="ts">
import { computed, ref, type Reactive } from 'vue'
import { groupBy } from '../../core/base/group-by'
import type { StudyMatch } from '../../electron/pacs'
import { plainText } from '../../core/data/result/person'
import { patientLine } from '../../electron/shared/identity'
import { dicomDate, personName } from '../../electron/shared/wording'
import { formatDay } from '../format'
import MarkBadges from '../patients/MarkBadges.vue'
import { flagsAmong } from '../patients/patients-store'
import FormField from '../ui/FormField.vue'
import MessageNote from '../ui/MessageNote.vue'
import DestinationChoice from './DestinationChoice.vue'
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

const flags = computed(() => {
  const matches = search.found?.matches ?? []
  const people = [...new Map(matches.map((match) => [patientLine(match), match])).values()]
  const ofName = groupBy(people, ({ patientName }) => plainText(patientName).replaceAll(/[\s^]/g, ''))
  const ofId = groupBy(people, ({ patientId }) => patientId)
  const alike = [...ofName.values(), ...ofId.values()].filter(({ length }) => length > 1).flat()
  return matches.map((match) => flagsAmong(match, [...new Set(alike)]))
})

async function run() {
  selected.value = undefined
  if (source.value) await search.run(source.value.name)
}

function runToday() {
  query.from = query.until = formatDay(Date.now())
  return run()
}

const timeOf = ({ studyTime }: StudyMatch) => /^(\d\d):?(\d\d)/.exec(studyTime)?.slice(1).join(':')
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
  <div v-else-if="search.found" class="matches box">
    <table aria-label="Studies">
      <thead>
        <tr>
          <th>Patient</th>
          <th>ID</th>
          <th>Born</th>
          <th>Sex</th>
          <th>Date</th>
          <th>Study</th>
          <th>Accession</th>
          <th>Modality</th>
        </tr>
      </thead>
      <tbody>
        <tr
          v-for="(study, index) in search.found.matches"
          :key="index"
          :class="{ selected: study === selected }"
          @click="selected = study"
        >
          <td>
            <button type="button" :aria-pressed="study === selected">
              {{ personName(study.patientName) || 'No name' }}
            </button>
            <MarkBadges :marks="flags[index]" />
          </td>
          <td>{{ study.patientId }}</td>
          <td class="date">{{ dicomDate(study.birthDate) }}</td>
          <td>{{ study.sex }}</td>
          <td class="date">{{ dicomDate(study.studyDate) }} {{ timeOf(study) }}</td>
          <td>{{ study.studyDescription }}</td>
          <td>{{ study.accession }}</td>
          <td>{{ study.modalities.replaceAll('\\', ', ') }}</td>
        </tr>
      </tbody>
    </table>
  </div>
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
.matches {
  max-height: 34vh;
  overflow: auto;
}
table {
  width: 100%;
  border-spacing: 0;
}
th,
td {
  padding: 5px 8px;
  text-align: left;
}
th {
  position: sticky;
  top: 0;
  background: var(--raised);
  color: var(--muted);
  font-weight: 400;
}
.date {
  white-space: nowrap;
}
tbody tr:hover {
  background: var(--hover);
  cursor: pointer;
}
tbody tr.selected {
  background: var(--accent-wash);
}
</style>
