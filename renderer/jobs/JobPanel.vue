<script setup lang="ts">
import { computed } from 'vue'
import type { Input, Job } from '../../electron/session/state'
import SendDialog from '../pacs/SendDialog.vue'
import SendNotes from '../pacs/SendNotes.vue'
import { useDialogs } from '../stores/dialogs'
import { useSession } from '../stores/session'
import AppIcon from '../ui/AppIcon.vue'
import FactList from '../ui/FactList.vue'
import MessageNote from '../ui/MessageNote.vue'
import SidePanel from '../ui/SidePanel.vue'
import CostPlot from './CostPlot.vue'
import ExportDialog from './ExportDialog.vue'
import { isPending, percentDone, statusLine } from './job-status'
import { runFacts, settingFacts } from './result-facts'

const { job, input } = defineProps<{ job: Job; input: Input }>()

const session = useSession()
const dialogs = useDialogs()
const cost = computed(() => (job.result ?? job.progress)?.cost ?? [])
const schema = computed(() => input.scan?.methods.find(({ name }) => name === job.recipe.method)?.settings)
</script>

<template>
  <SidePanel>
    <div v-if="job.result" id="review-panel" />
    <section class="stack">
      <h2>{{ job.title }}</h2>
      <template v-if="job.result">
        <FactList :facts="runFacts(job, job.result)" />
        <MessageNote v-for="text in job.result.warnings" :key="text" kind="warning" :text />
        <SendNotes :job />
        <template v-for="{ folder, warnings } in job.exports" :key="folder"
          ><MessageNote kind="done" :text="`Exported to ${folder}`" /><MessageNote
            v-for="text in warnings"
            :key="text"
            kind="warning"
            :text
        /></template>
      </template>
      <template v-else>
        <p>{{ statusLine(job) }}</p>
        <progress v-if="isPending(job)" aria-label="Progress" max="100" :value="percentDone(job)" />
        <small v-if="job.deviceName">On {{ job.deviceName }}</small>
      </template>
    </section>
    <section v-if="cost.length > 1" class="stack">
      <h2>Cost by iteration</h2>
      <CostPlot :cost />
    </section>
    <section v-if="job.result" class="stack">
      <h2 v-if="Object.keys(job.result.settings).length > 0">Settings used</h2>
      <FactList :facts="settingFacts(job.result, schema)" />
      <details>
        <summary>How it was made</summary>
        <small>{{ job.result.derivation }}</small>
      </details>
    </section>
    <template #actions>
      <div class="actions">
        <button v-if="isPending(job)" class="button large" @click="session.cancel(job.id)">
          <AppIcon name="stopped" />Cancel
        </button>
        <button v-else class="button large" @click="session.selectedId = input.id">Back to set-up</button>
        <template v-if="job.result">
          <button class="button large" @click="dialogs.ask(ExportDialog, { job })">
            <AppIcon name="export" />Export…
          </button>
          <button class="button primary large" @click="dialogs.ask(SendDialog, { job })">
            <AppIcon name="send" />Send to PACS…
          </button>
        </template>
      </div>
    </template>
  </SidePanel>
</template>

<style scoped>
.actions {
  display: flex;
  flex-wrap: wrap;
  gap: 8px;
}
.actions > * {
  flex: 1 0 40%;
}
</style>
