<script setup lang="ts">
import { computed, ref, type Reactive } from 'vue'
import type { StudyMatch } from '../../electron/pacs'
import { studyMoment } from '../../electron/shared/identity'
import { formatDay } from '../format'
import MessageNote from '../ui/MessageNote.vue'
import DestinationChoice from './DestinationChoice.vue'
import MatchTable from './MatchTable.vue'
import { usePacs } from './pacs-store'
import SearchTerms from './SearchTerms.vue'
import SecretNote from './SecretNote.vue'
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
  <SearchTerms :model-value="query" @search="run">
    <template #source>
      <DestinationChoice :model-value="source?.name" label="Search in" @update:model-value="wanted = $event" />
    </template>
    <div class="row">
      <button type="button" class="button" @click="runToday" @keydown.enter.stop>Today</button>
      <button type="button" class="button primary grow" @click="run">
        <span v-if="search.busy" class="spinner" />Search
      </button>
    </div>
  </SearchTerms>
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
.button.grow {
  flex: 1;
}
</style>
