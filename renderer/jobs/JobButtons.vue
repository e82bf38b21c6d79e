<script setup lang="ts">
import { isPending } from '../../electron/shared/job-kinds'
import type { Job } from '../../electron/shared/state'
import { useDialogs } from '../stores/dialogs'
import { useSession } from '../stores/session'
import ConfirmDialog from '../ui/ConfirmDialog.vue'

/** With `follow`, a job that is run again is shown. */
const { job, follow } = defineProps<{ job: Job; follow?: boolean }>()

const session = useSession()
const dialogs = useDialogs()

/** A job that is still waiting has nothing to lose. */
async function cancel() {
  const { id, title, status, progress } = job
  const text = `The work done on "${title}" will be lost.${progress?.keepable ? ' "Stop and keep" keeps the image so far.' : ''}`
  const question = { title: 'End this job?', text, action: 'End the job', dismissal: 'Let it run' }
  if (status !== 'running' || (await dialogs.ask(ConfirmDialog, question))) await session.cancel(id)
}

function again(device?: 'cpu') {
  const started = session.runAgain(job.id, device)
  return follow ? session.show(started) : started
}
</script>

<template>
  <template v-if="isPending(job)">
    <button
      v-if="job.progress?.keepable"
      class="button"
      title="End it now, and keep the image as it is"
      :disabled="job.stopping"
      @click="session.stopAndKeep(job.id)"
    >
      Stop and keep
    </button>
    <button class="button" @click="cancel">Cancel</button>
  </template>
  <template v-else-if="!job.result">
    <button v-if="job.status === 'failed' && job.onGpu" class="button" @click="again('cpu')">Run on the CPU</button>
    <button class="button" @click="again()">{{ job.status === 'interrupted' ? 'Resume' : 'Run again' }}</button>
  </template>
</template>
