<script setup lang="ts">
import { computed, ref } from 'vue'
import MessageNote from './MessageNote.vue'

/** Paths are given from `source`'s folder. The report has them in full. */
const { warnings, source } = defineProps<{ warnings: readonly string[]; source: string }>()

const AT_FIRST = 3

const unfolded = ref(false)
const sentences = computed(() => {
  const folders = [`${source}/`, `${source}\\`, source.replace(/[^\\/]*$/, '')].filter((folder) => folder.length > 3)
  return warnings.map((text) => folders.reduce((short, folder) => short.replaceAll(folder, ''), text))
})
const hidden = computed(() => (unfolded.value || warnings.length <= AT_FIRST + 1 ? 0 : warnings.length - AT_FIRST))
</script>

<template>
  <MessageNote v-for="text in sentences.slice(0, sentences.length - hidden)" :key="text" kind="warning" :text />
  <button v-if="hidden > 0" type="button" class="link" @click="unfolded = true">Show {{ hidden }} more warnings</button>
</template>

<style scoped>
.link {
  color: var(--warning);
}
</style>
