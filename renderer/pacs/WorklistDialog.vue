<script setup lang="ts">
import { computed, onMounted, reactive, ref, shallowRef } from 'vue'
import type { Found, WorklistEntry } from '../../electron/pacs'
import { studyMoment } from '../../electron/shared/identity'
import type { Filing } from '../../electron/shared/pacs-state'
import { entryRefusal, filingOf, otherModality, procedureOf, suitsScan } from '../../electron/shared/worklist'
import { api, json } from '../api'
import { formatDay } from '../format'
import { useDialogs } from '../stores/dialogs'
import { useSession } from '../stores/session'
import MessageNote from '../ui/MessageNote.vue'
import ModalDialog from '../ui/ModalDialog.vue'
import { useAttempt } from '../ui/use-attempt'
import DestinationChoice from './DestinationChoice.vue'
import DestinationDialog from './DestinationDialog.vue'
import MatchTable from './MatchTable.vue'
import { usePacs } from './pacs-store'
import SearchTerms from './SearchTerms.vue'

const { modality } = defineProps<{ modality: 'CT' | 'PT' }>()
const emit = defineEmits<{ close: [filing?: Filing] }>()

const [pacs, dialogs, { preferences }] = [usePacs(), useDialogs(), useSession()]
const { busy, error, attempt } = useAttempt()
const today = formatDay(Date.now())
const query = reactive({
  patientName: '',
  patientId: '',
  accession: '',
  modality: modality as string,
  from: today,
  until: today,
})
const wanted = ref(preferences.worklist)
const source = computed(() => pacs.destinations?.find(({ name }) => name === wanted.value) ?? pacs.chosen)
const found = shallowRef<Found<WorklistEntry>>()
const entry = shallowRef<WorklistEntry>()
const refusal = computed(() => entry.value && entryRefusal(entry.value))

async function search() {
  const name = source.value?.name
  if (name === undefined) return
  found.value = entry.value = undefined
  // An accession number names one order, whatever day it was scheduled for.
  const asked = query.accession.trim() ? { ...query, from: '', until: '' } : query
  const ask = async () => {
    if (asked.until && asked.from > asked.until) throw new Error('The first date is after the last.')
    return json(api.pacs.worklist.$post({ json: { name, query: asked } }))
  }
  await attempt(ask, (answer) => {
    found.value = answer
    preferences.worklist = name
  })
}

/** Unlike a new PACS, it does not become the place that results are sent to. */
async function addServer() {
  const name = await dialogs.ask<string>(DestinationDialog, {})
  if (name === undefined) return
  await pacs.load()
  wanted.value = name
  await search()
}

onMounted(async () => {
  await attempt(pacs.load)
  if (source.value?.name === preferences.worklist) await search()
})
</script>

<template>
  <ModalDialog
    class="finder"
    title="Find the order in the worklist"
    action="Use this order"
    :disabled="!entry || Boolean(refusal)"
    @accept="entry && emit('close', filingOf(entry))"
    @dismiss="emit('close')"
  >
    <SearchTerms :model-value="query" @search="search">
      <template #source>
        <DestinationChoice :model-value="source?.name" label="Worklist server" @update:model-value="wanted = $event">
          <button type="button" class="button" @click="addServer" @keydown.enter.stop>Add…</button>
        </DestinationChoice>
      </template>
      <button type="button" class="button primary" :disabled="!source" @click="search">
        <span v-if="busy" class="spinner" />Search
      </button>
    </SearchTerms>
    <p v-if="pacs.destinations?.length === 0" class="muted">Press Add to enter the worklist server’s address.</p>
    <MessageNote v-if="error" kind="error" :text="error" />
    <MessageNote v-if="found?.more" kind="warning" text="The worklist is longer than is shown. Narrow the search." />
    <MessageNote v-for="text in found?.warnings" :key="text" kind="warning" :text />
    <p v-if="found?.matches.length === 0" class="muted" role="status">
      Nothing that is scheduled matches. Try other dates, or any modality.
    </p>
    <MatchTable
      v-else-if="found"
      v-slot="{ match }"
      v-model="entry"
      label="Scheduled steps"
      :matches="found.matches"
      :headings="['Scheduled', 'Procedure', 'Accession', 'Modality', 'Station']"
    >
      <td class="date">{{ studyMoment(match) }}</td>
      <td>
        {{ procedureOf(match) }}
        <div v-if="match.request.stepDescription !== procedureOf(match)" class="muted">
          {{ match.request.stepDescription }}
        </div>
      </td>
      <td>{{ match.accession }}</td>
      <td>{{ match.modality }}</td>
      <td>{{ match.station.replaceAll('\\', ', ') }}</td>
    </MatchTable>
    <MessageNote v-if="refusal" kind="error" :text="refusal" />
    <MessageNote v-else-if="entry && !suitsScan(entry, modality)" kind="warning" :text="otherModality(entry)" />
  </ModalDialog>
</template>

<style scoped>
dialog.finder {
  width: 980px;
}
</style>
