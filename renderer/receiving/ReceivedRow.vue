<script setup lang="ts">
import { computed, ref } from 'vue'
import type { SeriesView } from '../../electron/receiving/view'
import { counted, joined } from '../../electron/shared/wording'
import { api, json } from '../api'
import { formatMoment } from '../format'
import PatientBanner from '../patients/PatientBanner.vue'
import { usePatients } from '../patients/patients-store'
import { useDialogs } from '../stores/dialogs'
import { useSession } from '../stores/session'
import AppIcon from '../ui/AppIcon.vue'
import MessageNote from '../ui/MessageNote.vue'
import { useReceiving } from './receiving-store'
import ReleaseDialog from './ReleaseDialog.vue'
import { factsLine, seriesTitle } from './wording'

const { series } = defineProps<{ series: SeriesView }>()

const [session, dialogs, patients, receiving] = [useSession(), useDialogs(), usePatients(), useReceiving()]

const unfolded = ref(false)
const isOpen = computed(() => series.waits || unfolded.value)
const patient = computed(() => (series.patient?.patientName || series.patient?.patientId ? series.patient : undefined))
const kind = computed(() => (series.stage === 'failed' ? 'error' : series.stage === 'left' ? 'note' : 'warning'))
const notes = computed(() => [
  joined(`From ${series.from}`, series.rule && `rule “${series.rule}”`, series.to && `to ${series.to}`),
  ...series.results.map((name) => `Result: series ${name}`),
  ...series.remarks,
  ...series.keeping,
])

const open = (what: 'source' | 'result') =>
  session.show(json(api.receiving.open.$post({ json: { id: series.id, what } })))

async function act(action: 'process' | 'remove', question?: Parameters<typeof patients.confirm>[0]) {
  const { id, state } = series
  if (!question || (await patients.confirm(question, [patient.value]))) await receiving.decide({ id, state, action })
}

function process() {
  const text = 'The PACS keeps the result that it has, and gets a second one, marked as a later version.'
  return act('process', series.stage === 'sent' ? { title: 'Process it again?', text, action: 'Process' } : undefined)
}

function remove() {
  const what =
    series.images === undefined
      ? 'Its result is deleted here. The scan stays in its folder.'
      : 'Its images and its result are deleted here, also if the PACS does not have them.'
  return act('remove', { title: `Remove “${seriesTitle(series.facts)}”?`, text: what, action: 'Remove' })
}
</script>

<template>
  <li class="stack">
    <button class="line" :aria-expanded="isOpen" @click="unfolded = !unfolded">
      <PatientBanner v-if="patient" :patient />
      <span v-else class="muted">No patient named</span>
      <span class="pair">
        <strong>{{ seriesTitle(series.facts) }}</strong>
        <small>{{
          joined(factsLine(series.facts), series.images !== undefined && counted(series.images, 'image'))
        }}</small>
      </span>
      <span class="pair end">
        <strong :class="series.stage">{{ series.status }}</strong>
        <small>{{ joined(series.protocol, formatMoment(series.arrived)) }}</small>
      </span>
      <AppIcon v-if="!series.waits" name="right" class="muted" :class="{ turned: isOpen }" />
    </button>
    <progress v-if="series.share !== undefined" :aria-label="series.status" :value="series.share" />
    <template v-if="isOpen || series.stage !== 'left'">
      <MessageNote v-for="text in series.reasons" :key="text" :kind :text />
    </template>
    <template v-if="isOpen">
      <ul class="notes">
        <li v-for="note in notes" :key="note">
          <small>{{ note }}</small>
        </li>
      </ul>
      <div class="row wrap">
        <button
          v-if="series.actions.includes('send')"
          class="button primary"
          @click="dialogs.ask(ReleaseDialog, { series })"
        >
          {{ series.takesPatient ? 'Name the patient…' : 'Send…' }}
        </button>
        <button v-if="series.resultFolder" class="button" @click="open('result')">Open the result</button>
        <button v-if="series.sourceFolder" class="button" @click="open('source')">Open the source</button>
        <button v-if="series.actions.includes('process')" class="button" @click="process">
          {{ series.stage === 'left' ? 'Process now' : 'Process again' }}
        </button>
        <button v-if="series.actions.includes('remove')" class="button" @click="remove">Remove…</button>
      </div>
    </template>
  </li>
</template>

<style scoped>
li.stack {
  gap: 8px;
  padding: 8px 12px;
}
li.stack + li {
  border-top: 1px solid var(--line);
}
.line {
  display: grid;
  grid-template-columns: minmax(0, 4fr) minmax(0, 5fr) minmax(0, 4fr) 16px;
  align-items: start;
  gap: 12px;
}
.line:hover .pair:not(.end) strong {
  color: var(--accent);
}
.pair,
.notes {
  display: grid;
  overflow-wrap: anywhere;
}
.line > svg {
  align-self: center;
}
.turned {
  rotate: 90deg;
}
.end {
  text-align: right;
}
.sent {
  color: var(--good);
}
.held {
  color: var(--warning);
}
.failed {
  color: var(--danger);
}
.left {
  color: var(--muted);
}
</style>
