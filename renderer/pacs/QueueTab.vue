<script setup lang="ts">
import { api } from '../api'
import { usePatients } from '../patients/patients-store'
import { useSession } from '../stores/session'
import MessageNote from '../ui/MessageNote.vue'
import QueueEntry from './QueueEntry.vue'

const session = useSession()
const patients = usePatients()

async function remove(id: string, isSent = false) {
  const text = 'The images that the PACS has not confirmed are deleted from the queue. Those that it has stay there.'
  const about = session.pacs.entries.find((entry) => entry.id === id)?.patients ?? []
  if (isSent || (await patients.confirm({ title: 'Give up this send?', text, action: 'Remove' }, about))) {
    await api.pacs.queue[':id'].$delete({ param: { id } })
  }
}
</script>

<template>
  <MessageNote
    v-for="{ id, message } in session.pacs.damaged"
    :key="id"
    kind="error"
    :text="`A send cannot go on. ${message}`"
  >
    <button v-if="id" class="button" @click="remove(id)">Remove…</button>
  </MessageNote>
  <ul v-if="session.pacs.entries.length > 0" class="stack" aria-label="Sends">
    <QueueEntry
      v-for="entry in session.pacs.entries"
      :key="entry.id"
      :entry
      @remove="remove(entry.id, entry.state === 'sent')"
    />
  </ul>
  <p v-else class="centred muted">Nothing is waiting to be sent.</p>
</template>
