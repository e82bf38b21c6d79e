<script setup lang="ts">
import MessageNote from '../ui/MessageNote.vue'

export interface Answer {
  readonly ok: boolean
  readonly message: string
  readonly warnings: readonly string[]
}

defineProps<{ answer: Answer }>()
</script>

<template>
  <MessageNote :kind="answer.ok ? 'done' : 'error'" :text="answer.message" />
  <MessageNote v-for="text in answer.warnings" :key="text" kind="warning" :text />
</template>
