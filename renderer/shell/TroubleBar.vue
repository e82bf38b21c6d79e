<script setup lang="ts">
import { computed, reactive } from 'vue'
import { useSession } from '../stores/session'
import IconButton from '../ui/IconButton.vue'
import MessageNote from '../ui/MessageNote.vue'

const session = useSession()
const dismissed = reactive(new Set<string>())
const interrupted = computed(() =>
  session.jobs.filter(({ id, status }) => status === 'interrupted' && !dismissed.has(id)),
)
const troubles = computed(() => session.troubles.filter((text) => !dismissed.has(text)))
const sentence = computed(() =>
  interrupted.value.length === 1
    ? `“${interrupted.value[0].title}” had not finished when Sinoptic last stopped.`
    : `${interrupted.value.length} jobs had not finished when Sinoptic last stopped.`,
)

async function resume() {
  for (const { id } of interrupted.value) await session.show(session.runAgain(id))
}
</script>

<template>
  <MessageNote v-if="session.lost" kind="error" :text="session.lost" />
  <MessageNote v-for="text in troubles" :key="text" class="bar" kind="warning" :text>
    <IconButton icon="close" label="Dismiss" @click="dismissed.add(text)" />
  </MessageNote>
  <MessageNote v-if="interrupted.length > 0" class="bar" kind="warning" :text="sentence">
    <button class="button primary" @click="resume">
      {{ interrupted.length === 1 ? 'Resume it' : 'Resume them' }}
    </button>
    <IconButton icon="close" label="Not now" @click="interrupted.forEach(({ id }) => dismissed.add(id))" />
  </MessageNote>
</template>

<style scoped>
.bar.note {
  align-items: center;
  padding-block: 4px;
}
</style>
