<script setup lang="ts">
import { computed } from 'vue'
import { patientLine } from '../../electron/shared/identity'
import type { Send } from '../../electron/shared/state'
import { useSession } from '../stores/session'
import MessageNote from '../ui/MessageNote.vue'
import { usePacs } from './pacs-store'
import { confirmedLine, destinationName } from './wording'

const { sends } = defineProps<{ sends?: readonly Send[] }>()

const session = useSession()
const pacs = usePacs()
const entries = computed(() => session.pacs.entries.filter(({ id }) => sends?.some(({ entryId }) => entryId === id)))
const warnings = computed(() => new Set(sends?.flatMap((send) => send.warnings)))
</script>

<template>
  <template v-for="entry in entries" :key="entry.id">
    <MessageNote
      v-if="entry.state === 'sent'"
      kind="done"
      :text="`Sent to ${destinationName(entry)}: ${confirmedLine(entry)}, for ${patientLine(entry.patients[0])}${entry.series ? `, as series ${entry.series.join('; ')}` : ''}`"
    />
    <MessageNote
      v-else
      :kind="entry.state === 'refused' ? 'error' : 'warning'"
      :text="`${entry.state === 'refused' ? 'Not sent to' : 'Queued for'} ${destinationName(entry)}: ${confirmedLine(entry)}`"
    >
      <button class="button" @click="pacs.show('queue')">Details</button>
    </MessageNote>
  </template>
  <MessageNote v-for="text in warnings" :key="text" kind="warning" :text />
</template>
