<script setup lang="ts">
import type { Input } from '../../electron/session/state'
import { STATUS_ICONS, statusLine } from '../jobs/job-status'
import { useSession } from '../stores/session'
import ListRow from './ListRow.vue'
import { useRemoval } from './use-removal'

const session = useSession()
const { closeInput, removeJob } = useRemoval()

const studyOf = (input?: Input) =>
  [input?.scan?.series?.patient, input?.scan?.series?.study].filter(Boolean).join(' · ')

function looksOf({ scan, error }: Input) {
  if (scan?.series) return { icon: 'image', detail: scan.series.images } as const
  if (scan) return { icon: 'scan', detail: scan.simulated ? 'Simulated projections' : 'Projections' } as const
  return error ? ({ icon: 'error', detail: 'Could not be opened' } as const) : { detail: 'Opening…' }
}
</script>

<template>
  <nav aria-label="Scans and results">
    <h2>Scans and results</h2>
    <ul>
      <li v-for="(input, place) in session.inputs" :key="input.id">
        <small
          v-if="studyOf(input) !== studyOf(session.inputs[place - 1])"
          class="study clipped"
          :title="studyOf(input)"
          >{{ studyOf(input) }}</small
        >
        <ListRow
          v-bind="looksOf(input)"
          :title="input.name"
          :selected="session.selectedId === input.id"
          @select="session.selectedId = input.id"
          @remove="closeInput(input)"
        />
        <ListRow
          v-for="job in session.jobsOf(input.id)"
          :key="job.id"
          class="job"
          :icon="STATUS_ICONS[job.status]"
          :title="`${job.number}. ${job.title}`"
          :detail="statusLine(job)"
          :selected="session.selectedId === job.id"
          @select="session.selectedId = job.id"
          @remove="removeJob(job)"
        />
      </li>
    </ul>
  </nav>
</template>

<style scoped>
nav {
  flex: none;
  width: 252px;
  overflow-y: auto;
  border-right: 1px solid var(--line);
  background: var(--panel);
}
h2 {
  padding: 14px 14px 8px;
}
li {
  padding: 4px 0;
}
li + li {
  border-top: 1px solid var(--line);
}
.job {
  --indent: 28px;
}
.study {
  display: block;
  padding: 10px 14px 2px;
}
</style>
