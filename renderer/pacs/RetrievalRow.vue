<script setup lang="ts">
import { computed } from 'vue'
import type { Retrieval } from '../../electron/shared/pacs-state'
import { counted } from '../../electron/shared/wording'
import { api } from '../api'
import { useSession } from '../stores/session'
import IconButton from '../ui/IconButton.vue'
import MessageNote from '../ui/MessageNote.vue'

const { retrieval } = defineProps<{ retrieval: Retrieval }>()

const session = useSession()
const running = computed(() => !retrieval.inputId && !retrieval.error)

const status = computed(() => {
  const { done, total, error, inputId } = retrieval
  if (error) return 'Not retrieved'
  if (inputId) return `${counted(done, 'image')} retrieved`
  if (done === 0) return 'Waiting…'
  return total ? `${done} of ${counted(total, 'image')}` : counted(done, 'image')
})

const remove = () => api.pacs.retrievals[':id'].$delete({ param: { id: retrieval.id } })
</script>

<template>
  <li class="stack">
    <div class="row">
      <span class="grow clipped">{{ retrieval.title }}</span>
      <span class="muted">{{ status }}</span>
      <button
        v-if="session.inputWith(retrieval.inputId)"
        class="button primary"
        @click="session.selectedId = retrieval.inputId"
      >
        Show
      </button>
      <button v-if="running" class="button" @click="remove">Cancel</button>
      <IconButton v-else icon="close" label="Clear from this list" @click="remove" />
    </div>
    <progress
      v-if="running"
      aria-label="Retrieved"
      :max="retrieval.total ?? 1"
      :value="retrieval.total ? retrieval.done : 0"
    />
    <MessageNote v-if="retrieval.error" kind="error" :text="retrieval.error" />
    <MessageNote v-for="text in retrieval.warnings" :key="text" kind="warning" :text />
  </li>
</template>
