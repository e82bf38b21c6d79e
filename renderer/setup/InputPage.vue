<script setup lang="ts">
import { ref, watchEffect } from 'vue'
import type { Input } from '../../electron/shared/state'
import { usePickers } from '../files/use-pickers'
import SendNotes from '../pacs/SendNotes.vue'
import SendPagesDialog from '../pacs/SendPagesDialog.vue'
import ScanFormPage from '../scan-form/ScanFormPage.vue'
import PagesView from '../viewer/PagesView.vue'
import SeriesPage from './SeriesPage.vue'
import { useDialogs } from '../stores/dialogs'
import { useSession } from '../stores/session'
import AppIcon from '../ui/AppIcon.vue'
import MessageNote from '../ui/MessageNote.vue'
import ScanPage from './ScanPage.vue'

const { input } = defineProps<{ input: Input }>()

const session = useSession()
const dialogs = useDialogs()
const { openScans } = usePickers()
const describing = ref(false)

// A scan that is removed meanwhile leaves nothing to tell.
watchEffect(() => input.stale && session.current(input.id).catch(() => undefined))
</script>

<template>
  <ScanFormPage v-if="describing || input.needsSetUp" :input @done="describing = false" />
  <div v-else-if="input.stale" class="centred">
    <span class="spinner" />
    <p class="muted">Opening {{ input.name }}…</p>
  </div>
  <template v-else-if="input.scan?.series && !input.error">
    <PagesView v-if="input.scan.series.pages" :input :count="input.scan.series.slices">
      <template #actions>
        <button class="button primary" title="Ctrl+S" @click="dialogs.ask(SendPagesDialog, { input })">
          <AppIcon name="send" />Send to PACS…
        </button>
      </template>
      <template #notes><SendNotes :sends="input.sends" /></template>
    </PagesView>
    <SeriesPage v-else :input :scan="input.scan" />
  </template>
  <ScanPage v-else-if="input.scan && !input.error" :input :scan="input.scan" @describe="describing = true" />
  <div v-else class="centred">
    <h1>{{ input.name }} could not be opened</h1>
    <MessageNote kind="error" :text="input.error ?? ''" />
    <p v-if="session.jobsOf(input.id).some(({ result }) => result)" class="muted">Its results are still here.</p>
    <div class="row">
      <button v-if="input.source" class="button" @click="session.open(input.source)">Try again</button>
      <button v-if="/\.json$/i.test(input.source)" class="button" @click="describing = true">
        Correct its description…
      </button>
      <button class="button primary" @click="openScans('scan-file')">Open another…</button>
    </div>
  </div>
</template>
