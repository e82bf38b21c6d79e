<script setup lang="ts">
import { isPending } from '../../electron/shared/job-kinds'
import type { Input, Job } from '../../electron/shared/state'
import MessageNote from '../ui/MessageNote.vue'
import CaptureViewer from '../viewer/capture/CaptureViewer.vue'
import LiveViewer from '../viewer/LiveViewer.vue'
import ResultViewer from '../viewer/ResultViewer.vue'
import { statusLine } from './job-status'
import JobPanel from './JobPanel.vue'

defineProps<{ job: Job; input: Input }>()

const ENDINGS: Partial<Record<Job['status'], string>> = {
  cancelled: 'This job was cancelled, and left no result.',
  interrupted: 'Sinoptic stopped before this job had finished. Resume it to go on from its last checkpoint.',
}
</script>

<template>
  <CaptureViewer
    v-if="job.result?.maps[0].quantity.kind === 'capture'"
    :key="job.id"
    :job
    :input
    :result="job.result"
  />
  <ResultViewer v-else-if="job.result" :job :input :result="job.result" />
  <LiveViewer v-else-if="job.live" :job :input :live="job.live" />
  <div v-else-if="job.error" class="centred">
    <h1>The reconstruction failed</h1>
    <MessageNote kind="error" :text="job.error" />
  </div>
  <div v-else class="centred">
    <span v-if="isPending(job)" class="spinner" />
    <p class="muted">{{ ENDINGS[job.status] ?? statusLine(job) }}</p>
  </div>
  <JobPanel :job :input />
</template>
