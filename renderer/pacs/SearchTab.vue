<script setup lang="ts">
import { shallowRef } from 'vue'
import type { StudyMatch } from '../../electron/pacs'
import { useSession } from '../stores/session'
import RetrievalRow from './RetrievalRow.vue'
import StudyFinder from './StudyFinder.vue'
import StudySeries from './StudySeries.vue'
import { useSearch } from './use-search'

const session = useSession()
const search = useSearch()
const study = shallowRef<StudyMatch>()
</script>

<template>
  <StudyFinder v-model="study" :search />
  <StudySeries v-if="study && search.found" :key="study.studyUid" :name="search.found.name" :study />
  <small v-else-if="search.found?.matches.length">Choose a study to see its series.</small>
  <!-- It stays in sight under a long list of series. -->
  <ul v-if="session.pacs.retrievals.length > 0" class="box padded stack" aria-label="Retrievals">
    <RetrievalRow v-for="retrieval in [...session.pacs.retrievals].reverse()" :key="retrieval.id" :retrieval />
  </ul>
</template>

<style scoped>
ul {
  position: sticky;
  bottom: 0;
  max-height: 24vh;
  overflow-y: auto;
  box-shadow: 0 0 16px #000a;
}
</style>
