<script setup lang="ts">
import { isPending } from '../../electron/shared/job-kinds'
import type { Job } from '../../electron/shared/state'
import { formatBytes } from '../format'
import MessageNote from '../ui/MessageNote.vue'
import { percentDone, statusLine } from './job-status'

defineProps<{ job: Job }>()

const held = (bytes: number) =>
  `The result is finished, but the disk is full. Free ${formatBytes(bytes, 2)}, perhaps by removing old results here, and it is saved at once.`
</script>

<template>
  <p>{{ statusLine(job) }}</p>
  <progress v-if="isPending(job)" aria-label="Progress" max="100" :value="percentDone(job)" />
  <MessageNote v-if="job.progress?.heldBytes" kind="warning" :text="held(job.progress.heldBytes)" />
</template>
