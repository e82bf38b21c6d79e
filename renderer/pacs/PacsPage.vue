<script setup lang="ts">
import { onMounted } from 'vue'
import DestinationCard from './DestinationCard.vue'
import { usePacs, type PacsTab } from './pacs-store'
import QueueTab from './QueueTab.vue'
import SearchTab from './SearchTab.vue'

const TABS: Record<PacsTab, string> = { search: 'Find studies', queue: 'Send queue', destinations: 'Destinations' }

const pacs = usePacs()
onMounted(pacs.load)
</script>

<template>
  <div class="page stack">
    <div class="row">
      <h1>PACS</h1>
      <div class="row" role="tablist">
        <button
          v-for="(title, tab) in TABS"
          :key="tab"
          role="tab"
          :aria-selected="pacs.tab === tab"
          @click="pacs.tab = tab"
        >
          {{ title }}
        </button>
      </div>
    </div>
    <QueueTab v-if="pacs.tab === 'queue'" />
    <div v-else-if="pacs.destinations?.length === 0" class="centred">
      <p class="muted">No PACS is set up yet. Its administrator can give you its address and AE title.</p>
      <button class="button primary large" @click="pacs.edit()">Add a destination…</button>
    </div>
    <SearchTab v-else-if="pacs.tab === 'search'" />
    <template v-else>
      <ul class="stack">
        <DestinationCard v-for="destination in pacs.destinations" :key="destination.name" :destination />
      </ul>
      <div><button class="button" @click="pacs.edit()">Add a destination…</button></div>
    </template>
  </div>
</template>

<style scoped>
.page {
  gap: 14px;
  padding-inline: max(24px, 50% - 560px);
}
h1 {
  margin-right: 20px;
}
</style>
