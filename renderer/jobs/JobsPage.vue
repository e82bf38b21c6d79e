<script setup lang="ts">
import { computed } from 'vue'
import { patientLine } from '../../electron/shared/identity'
import { isPending } from '../../electron/shared/job-kinds'
import { identityOfJob } from '../../electron/shared/known-patients'
import type { Job } from '../../electron/shared/state'
import { joined } from '../../electron/shared/wording'
import { formatDuration } from '../format'
import { useSession } from '../stores/session'
import LiveViewer from '../viewer/LiveViewer.vue'
import CostPlot from './CostPlot.vue'
import JobButtons from './JobButtons.vue'
import JobProgress from './JobProgress.vue'

const RECENT = 50

const session = useSession()
const inputOf = (job: Job) => session.inputWith(job.inputId)
function subjectOf(job: Job) {
  const { patient } = identityOfJob(job, inputOf(job))
  return joined(patient && patientLine(patient), inputOf(job)?.name)
}
const jobs = computed(() => session.jobs.filter(({ recipe }) => recipe.method !== 'view'))
const lists = computed(() => ({
  Queue: jobs.value.filter(isPending),
  Ended: jobs.value
    .filter((job) => !isPending(job))
    .slice(-RECENT)
    .reverse(),
}))
const forming = computed(() => {
  const job = jobs.value.find(({ live }) => live)
  const input = job && inputOf(job)
  return job?.live && input ? { job, input, live: job.live } : undefined
})
const cost = computed(() => forming.value?.job.progress?.cost ?? [])
</script>

<template>
  <div class="page stack">
    <h1>Jobs</h1>
    <template v-for="(list, title) in lists" :key="title">
      <h2 v-if="list.length > 0 || title === 'Queue'">{{ title }}</h2>
      <p v-if="list.length === 0 && title === 'Queue'" class="muted">
        Nothing is running. Choose a scan and a protocol to start a job, or “Many scans…” to start several.
      </p>
      <ul v-if="list.length > 0" class="box" :aria-label="title">
        <li v-for="job in list" :key="job.id" class="row">
          <button class="name" @click="session.selectedId = job.id">
            <strong class="clipped">{{ job.title }}</strong>
            <small>{{ subjectOf(job) }}</small>
          </button>
          <div class="state grow">
            <p v-if="job.error" class="danger">{{ job.error }}</p>
            <JobProgress v-else :job />
            <small v-if="job.result">Took {{ formatDuration(job.result.seconds) }}</small>
          </div>
          <JobButtons :job />
          <button v-if="job.result" class="button" @click="session.selectedId = job.id">Review</button>
        </li>
      </ul>
    </template>
  </div>
  <div v-if="forming" :key="forming.job.id" class="forming column">
    <LiveViewer v-bind="forming" />
    <CostPlot :cost />
  </div>
</template>

<style scoped>
ul {
  max-width: 1100px;
}
li {
  padding: 8px 12px;
}
li + li {
  border-top: 1px solid var(--line);
}
.name {
  display: grid;
  flex: none;
  width: 32%;
  padding-right: 8px;
}
.name:hover strong {
  color: var(--accent);
}
.state {
  display: grid;
  gap: 2px;
}
.forming {
  flex: none;
  width: 40%;
  border-left: 1px solid var(--line);
  background: var(--panel);
}
.forming > section {
  padding: 12px 14px;
}
</style>
