<script setup lang="ts">
import { computed, ref } from 'vue'
import { cureIn } from '../../core/data/result/cure'
import { isNote } from '../../core/data/result/note'
import { counted } from '../../electron/shared/wording'
import MessageNote from './MessageNote.vue'

/** Paths are given from `source`'s folder. The report has them in full. `action` names the button of a cure. */
const { warnings, source } = defineProps<{ warnings: readonly string[]; source: string; action: string }>()
const emit = defineEmits<{ cure: [settings: Record<string, string>] }>()

const AT_FIRST = 3

const unfolded = ref(false)
/** Those with a cure come first, since the others often follow from them. */
const sentences = computed(() => {
  const folders = [`${source}/`, `${source}\\`, source.replace(/[^\\/]*$/, '')].filter((folder) => folder.length > 3)
  const all = warnings.map((text) => cureIn(folders.reduce((short, folder) => short.replaceAll(folder, ''), text)))
  return [...all.filter(({ cure }) => cure), ...all.filter(({ cure }) => !cure)]
})
const notes = computed(() => sentences.value.filter(({ text, cure }) => !cure && isNote(text)))
const faults = computed(() => sentences.value.filter((one) => !notes.value.includes(one)))
const hidden = computed(() =>
  unfolded.value || faults.value.length <= AT_FIRST + 1 ? 0 : faults.value.length - AT_FIRST,
)
</script>

<template>
  <MessageNote
    v-for="{ text, cure } in faults.slice(0, faults.length - hidden)"
    :key="text"
    kind="warning"
    :text
    :class="{ curable: cure }"
  >
    <button v-if="cure" type="button" class="button" @click="emit('cure', cure)">{{ action }}</button>
  </MessageNote>
  <button v-if="hidden > 0" type="button" class="link" @click="unfolded = true">Show {{ hidden }} more warnings</button>
  <details v-if="notes.length > 0">
    <summary class="muted">{{ counted(notes.length, 'note') }}</summary>
    <div class="stack"><MessageNote v-for="{ text } in notes" :key="text" kind="note" :text /></div>
  </details>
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
