<script setup lang="ts">
import type { Job } from '../../electron/shared/state'
import SendNotes from '../pacs/SendNotes.vue'
import MessageNote from '../ui/MessageNote.vue'

defineProps<{ job: Job }>()
</script>

<template>
  <SendNotes :sends="job.sends" />
  <template v-for="{ folder, warnings } in job.exports" :key="folder">
    <MessageNote kind="done" :text="`Exported to ${folder}`" />
    <MessageNote v-for="text in warnings" :key="text" kind="warning" :text />
  </template>
</template>
