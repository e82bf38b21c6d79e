<script setup lang="ts">
import type { Input, Job } from '../../electron/session/state'
import MessageNote from '../ui/MessageNote.vue'
import LiveViewer from '../viewer/LiveViewer.vue'
import ResultViewer from '../viewer/ResultViewer.vue'
import { isPending, statusLine } from './job-status'
import JobPanel from './JobPanel.vue'

defineProps<{ job: Job; input: Input }>()
</script>

<template>
  <ResultViewer v-if="job.result" :job :input :result="job.result" />
  <LiveViewer v-else-if="job.live" :job :input :live="job.live" />
  <div v-else-if="job.error" class="centred">
    <h1>The reconstruction failed</h1>
    <MessageNote kind="error" :text="job.error" />
  </div>
  <div v-else class="centred">
    <span v-if="isPending(job)" class="spinner" />
    <p class="muted">{{ isPending(job) ? statusLine(job) : 'This job was cancelled, and left no result.' }}</p>
  </div>
  <JobPanel :job :input />
</template>
