<script setup lang="ts">
import { computed, nextTick, ref, useTemplateRef } from 'vue'
import { imagesOf, numberedTitle } from '../../electron/shared/series-images'
import type { Input } from '../../electron/shared/state'
import { seriesName, timePointName } from '../../electron/shared/time-points'
import { joined } from '../../electron/shared/wording'
import { percentDone, STATUS_ICONS, statusLine } from '../jobs/job-status'
import PatientBanner from '../patients/PatientBanner.vue'
import { usePatients } from '../patients/patients-store'
import { usePanels } from '../ui/panels'
import { useShortcuts } from '../stores/use-shortcuts'
import { useSession } from '../stores/session'
import IconButton from '../ui/IconButton.vue'
import { idsOf, studyTree } from './study-tree'
import StudyRow from './StudyRow.vue'
import { useListKeys } from './use-list-keys'
import { useRemoval } from './use-removal'

const session = useSession()
const { removeAll, removeInput, removeJob } = useRemoval()
const patients = usePatients()
const search = ref('')
const field = useTemplateRef('field')
const tree = computed(() => studyTree(session.inputs, session.jobs, search.value))

const panels = usePanels()
const listKeys = useListKeys()
/** Patients whose rows are folded away. */
const closed = ref(new Set<string>())
/** Any time point of a series selects the series' row. */
const selectedRow = computed(() => session.job?.id ?? (session.input && session.listed(session.input).id) ?? '')
/** The one stop of the Tab key: the selected row, or else the first patient. */
const selectedInSight = computed(() =>
  idsOf(tree.value.filter(({ key }) => !closed.value.has(key))).includes(selectedRow.value),
)

function noteFold(key: string, { target }: Event) {
  closed.value[(target as HTMLDetailsElement).open ? 'delete' : 'add'](key)
}

async function find() {
  panels.fold('list', false)
  await nextTick()
  field.value?.select()
}

function looksOf(input: Input, timePoints: readonly Input[]) {
  const { scan, error, needsSetUp } = input
  if (needsSetUp) return { icon: 'warning', detail: 'Needs describing' } as const
  if (error) return { icon: 'error', detail: 'Could not be opened' } as const
  if (!scan) return { detail: 'Opening…' }
  const number = scan.identity?.seriesNumber
  const data = scan.modality === 'PET' ? 'PET data' : `${scan.layout?.views[0] ?? 'CT'} projections`
  return {
    icon: 'scan',
    thumbnail: scan.thumbnail,
    detail: joined(
      number !== undefined && `Series ${number}`,
      timePoints.some((one) => one.sent ?? imagesOf(one, session.jobs)?.sent) && 'Sent',
      timePoints.length > 1 && `${timePoints.length} time points`,
      scan.series?.images ?? data,
    ),
  } as const
}

function step(by: number) {
  const ids = idsOf(tree.value)
  session.selectedId = ids[ids.indexOf(selectedRow.value) + by] ?? session.selectedId
}

useShortcuts({
  '/': find,
  'Ctrl+f': find,
  'Alt+ArrowDown': () => step(1),
  'Alt+ArrowUp': () => step(-1),
})
</script>

<template>
  <nav class="column" aria-label="Studies">
    <div class="search">
      <input
        ref="field"
        v-model="search"
        type="search"
        aria-label="Search studies"
        placeholder="Search studies  ( / )"
        spellcheck="false"
        @keydown.enter="session.selectedId = idsOf(tree).at(0) ?? session.selectedId"
      />
    </div>
    <div class="list" v-on="listKeys">
      <details v-for="(patient, place) in tree" :key="patient.key" open @toggle="noteFold(patient.key, $event)">
        <summary :tabindex="place === 0 && !selectedInSight ? 0 : -1">
          <PatientBanner v-if="patient.person" :patient="patient.person" :flags="patients.flagsOf(patient.person)" />
          <template v-else>{{ patient.title }}</template>
        </summary>
        <IconButton
          class="remove-all"
          tabindex="-1"
          icon="close"
          :label="`Remove all of ${patient.title}`"
          @click="removeAll(patient)"
        />
        <template v-for="study in patient.studies" :key="study.key">
          <small v-if="study.title" class="study">{{ study.title }}</small>
          <template v-for="{ input, timePoints, jobs } in study.branches" :key="input.id">
            <StudyRow
              v-bind="looksOf(input, timePoints)"
              :title="timePoints.length > 1 ? seriesName(input) : input.name"
              :marks="input.scan?.simulated ? undefined : input.scan?.marks"
              :selected="selectedRow === input.id"
              @select="session.selectedId = input.id"
              @remove="removeInput(input)"
            />
            <StudyRow
              v-for="job in jobs"
              :key="job.id"
              nested
              :icon="STATUS_ICONS[job.status]"
              :thumbnail="job.thumbnail"
              :percent="job.status === 'running' ? percentDone(job) : undefined"
              :title="numberedTitle(job)"
              :detail="joined(timePointName(session.inputWith(job.inputId) ?? input), statusLine(job))"
              :marks="job.result?.marks?.filter(({ kind }) => kind !== 'simulated')"
              :filing="job.filing"
              :selected="session.selectedId === job.id"
              @select="session.selectedId = job.id"
              @remove="removeJob(job)"
            />
          </template>
        </template>
      </details>
      <p v-if="tree.length === 0" class="muted none">Nothing here matches “{{ search }}”.</p>
    </div>
  </nav>
</template>

<style scoped>
nav {
  flex: none;
  width: var(--list-width);
  background: var(--panel);
}
.search {
  padding: 8px 10px;
}
.list {
  flex: 1;
  overflow-y: auto;
}
details {
  position: relative;
  padding-bottom: 4px;
  border-top: 1px solid var(--line);
}
nav summary,
nav details[open] > summary {
  margin: 0;
  padding: 7px 30px 3px 12px;
  font-weight: 600;
}
summary > .patient {
  display: inline-grid;
  max-width: calc(100% - 16px);
  vertical-align: top;
}
summary :deep(.details) {
  margin-right: -26px;
}
.remove-all {
  position: absolute;
  top: 3px;
  right: 4px;
  opacity: 0;
}
summary:hover + .remove-all,
.remove-all:is(:hover, :focus-visible) {
  opacity: 1;
}
.study {
  display: block;
  padding: 2px 12px 3px;
  overflow-wrap: anywhere;
}
.none {
  padding: 8px 12px;
  overflow-wrap: anywhere;
}
</style>
