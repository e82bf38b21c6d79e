<script setup lang="ts">
import { computed, ref } from 'vue'
import type { SavedDestination } from '../../electron/shared/pacs-state'
import { joined } from '../../electron/shared/wording'
import { api, json } from '../api'
import { useDialogs } from '../stores/dialogs'
import MessageNote from '../ui/MessageNote.vue'
import { usePacs } from './pacs-store'
import SecretNote from './SecretNote.vue'
import TestAnswer, { type Answer } from './TestAnswer.vue'
import { useAttempt } from '../ui/use-attempt'

const { destination } = defineProps<{ destination: SavedDestination }>()

const pacs = usePacs()
const dialogs = useDialogs()
const { busy, error, attempt } = useAttempt()
const answer = ref<Answer>()
const named = () => ({ json: { name: destination.name } })

const details = computed(() => {
  const { url, listen, auth, secret } = destination
  return joined(
    url,
    listen && `C-MOVE to ${listen.host}:${listen.port}`,
    auth?.kind === 'basic' && `user ${auth.user}`,
    secret === 'key-store' && 'secret in the key store',
  )
})

function test() {
  answer.value = undefined
  return attempt(
    () => json(api.pacs.destinations.test.$post(named())),
    (found) => (answer.value = found),
  )
}

async function edit() {
  await pacs.edit(destination)
  answer.value = undefined
}

async function remove() {
  const text = 'Its settings and its password or token are deleted. What is in the send queue stays there.'
  if (!(await dialogs.confirm(`Remove ${destination.name}?`, text, 'Remove'))) return
  await api.pacs.destinations.remove.$post(named())
  await pacs.load()
}
</script>

<template>
  <li class="box padded stack">
    <div class="row">
      <div class="grow">
        <strong>{{ destination.name }}</strong>
        <p class="muted clipped">{{ details }}</p>
      </div>
      <span v-if="busy" class="spinner" />
      <button class="button" :disabled="busy" @click="test">Test</button>
      <button class="button" @click="edit">Edit…</button>
      <button class="button" @click="remove">Remove…</button>
    </div>
    <SecretNote :destination />
    <TestAnswer v-if="answer" :answer />
    <MessageNote v-if="error" kind="error" :text="error" />
  </li>
</template>
