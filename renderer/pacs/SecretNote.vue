<script setup lang="ts">
import type { SavedDestination } from '../../electron/shared/pacs-state'
import MessageNote from '../ui/MessageNote.vue'

const NOTES = {
  session: 'The password or token is kept only until Sinoptic closes.',
  missing: 'No password or token is known. Edit the destination to enter it.',
}

defineProps<{ destination: SavedDestination }>()
</script>

<template>
  <MessageNote
    v-if="destination.secret && destination.secret !== 'key-store'"
    kind="warning"
    :text="`${NOTES[destination.secret]} ${destination.whyNotStored ?? ''}`"
  />
</template>
