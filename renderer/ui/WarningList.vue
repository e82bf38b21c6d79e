<script setup lang="ts">
import { computed, ref } from 'vue'
import { cureIn } from '../../core/data/result/cure'
import MessageNote from './MessageNote.vue'

/** Paths are given from `source`'s folder. The report has them in full. `action` names the button of a cure. */
const { warnings, source } = defineProps<{ warnings: readonly string[]; source: string; action: string }>()
const emit = defineEmits<{ cure: [settings: Record<string, string>] }>()

const AT_FIRST = 3

const unfolded = ref(false)
/** Those with a cure come first, since the others often follow from them. */
const notes = computed(() => {
  const folders = [`${source}/`, `${source}\\`, source.replace(/[^\\/]*$/, '')].filter((folder) => folder.length > 3)
  const all = warnings.map((text) => cureIn(folders.reduce((short, folder) => short.replaceAll(folder, ''), text)))
  return [...all.filter(({ cure }) => cure), ...all.filter(({ cure }) => !cure)]
})
const hidden = computed(() => (unfolded.value || warnings.length <= AT_FIRST + 1 ? 0 : warnings.length - AT_FIRST))
</script>

<template>
  <MessageNote
    v-for="{ text, cure } in notes.slice(0, notes.length - hidden)"
    :key="text"
    kind="warning"
    :text
    :class="{ curable: cure }"
  >
    <button v-if="cure" type="button" class="button" @click="emit('cure', cure)">{{ action }}</button>
  </MessageNote>
  <button v-if="hidden > 0" type="button" class="link" @click="unfolded = true">Show {{ hidden }} more warnings</button>
</template>

<style scoped>
.link {
  color: var(--warning);
}
.note.curable {
  display: grid;
  grid-template-columns: auto minmax(0, 1fr);
}
.curable > .button {
  grid-column: 2;
  justify-self: start;
}
</style>
