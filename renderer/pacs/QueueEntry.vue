<script setup lang="ts">
import { computed } from 'vue'
import type { SendState } from '../../electron/pacs'
import { patientLine } from '../../electron/shared/identity'
import { counted, joined } from '../../electron/shared/wording'
import { api } from '../api'
import { formatMoment } from '../format'
import MessageNote from '../ui/MessageNote.vue'
import { usePacs } from './pacs-store'
import { confirmedLine, destinationName, SEND_STATES } from './wording'

const { entry } = defineProps<{ entry: SendState }>()
const emit = defineEmits<{ remove: [] }>()

const pacs = usePacs()

const origin = computed(() => {
  const queued = formatMoment(entry.created)
  return joined(`To ${destinationName(entry)}`, entry.destination.name && entry.destination.url, `queued ${queued}`)
})

const retries = computed(() => {
  const { failures, state, nextAttempt } = entry
  if (state === 'paused') return 'It was started on the command line, and goes on only if you retry it.'
  if (state === 'refused') return 'It is not tried again until you retry it.'
  if (state !== 'waiting' || failures === 0) return ''
  const next = formatMoment(nextAttempt).split(' ')[1]
  return `${counted(failures, 'failed attempt')}. The next is at ${next}, and it goes on after a restart.`
})

/** Where the destination of this name points now, if the user has changed that since. */
const newAddress = computed(() => {
  const { name, url } = entry.destination
  return entry.sent === 0 && pacs.destinations?.find((saved) => saved.name === name && saved.url !== url)?.url
})

const retry = (followAddress: boolean) =>
  api.pacs.queue[':id'].retry.$post({ param: { id: entry.id }, json: { followAddress } })
</script>

<template>
  <li class="box padded stack">
    <div class="row">
      <div class="grow">
        <strong>{{ entry.patients.map(patientLine).join('; ') }}</strong>
        <p v-for="name in entry.series" :key="name" class="clipped">Series {{ name }}</p>
        <p class="muted clipped">{{ origin }}</p>
      </div>
      <div class="status">
        <strong :class="entry.state">{{ SEND_STATES[entry.state] }}</strong>
        <p class="muted">{{ confirmedLine(entry) }}</p>
      </div>
      <button v-if="entry.state !== 'sent'" class="button" :disabled="entry.state === 'sending'" @click="retry(false)">
        Retry now
      </button>
      <button class="button" @click="emit('remove')">{{ entry.state === 'sent' ? 'Clear' : 'Remove…' }}</button>
    </div>
    <progress v-if="entry.state !== 'sent'" aria-label="Confirmed" :max="entry.total" :value="entry.sent" />
    <MessageNote
      v-for="text in entry.messages"
      :key="text"
      :kind="entry.state === 'refused' ? 'error' : 'warning'"
      :text
    />
    <small v-if="retries">{{ retries }}</small>
    <div v-if="newAddress" class="row">
      <span>{{ destinationName(entry) }} is now at {{ newAddress }}.</span>
      <button class="button" @click="retry(true)">Send there instead</button>
    </div>
  </li>
</template>

<style scoped>
.status {
  margin-right: 8px;
  text-align: right;
}
.sent {
  color: var(--good);
}
.waiting,
.paused {
  color: var(--warning);
}
.refused {
  color: var(--danger);
}
</style>
