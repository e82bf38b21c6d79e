<script setup lang="ts">
import { computed, onMounted, ref, shallowRef, useTemplateRef } from 'vue'
import type { HeaderLine } from '../../core/formats/dicom-in/header-lines'
import type { Input } from '../../electron/shared/state'
import { joined } from '../../electron/shared/wording'
import { api, json } from '../api'
import IconButton from '../ui/IconButton.vue'
import MessageNote from '../ui/MessageNote.vue'
import { useAttempt } from '../ui/use-attempt'

/** `index` counts the series' images as they are stored, and `which` names that one. */
const { input, index } = defineProps<{ input: Input; index: number; which?: string }>()
const emit = defineEmits<{ close: [] }>()

/** A file of many frames has tens of thousands. */
const MAX_SHOWN = 1500

const lines = shallowRef<readonly HeaderLine[]>([])
const search = ref('')
const { busy, error, attempt } = useAttempt()
void attempt(
  () => json(api.inputs[':id'].header.$post({ param: { id: input.id }, json: { index } })),
  (read) => (lines.value = read),
)

const squeezed = (text: string) => text.toLowerCase().replaceAll(/[\s,()]/g, '')
const found = computed(() => {
  const wanted = squeezed(search.value)
  return lines.value.filter(({ tag, name, value }) => squeezed(`${tag}|${name}|${value}`).includes(wanted))
})

const dialog = useTemplateRef('dialog')
onMounted(() => dialog.value?.showModal())
</script>

<template>
  <dialog ref="dialog" aria-label="DICOM header" @close="emit('close')">
    <header class="row">
      <strong class="grow clipped">{{ joined('DICOM header', input.name, which) }}</strong>
      <input v-model="search" type="search" aria-label="Search the header" placeholder="Name, tag or value" autofocus />
      <IconButton icon="close" label="Close" @click="emit('close')" />
    </header>
    <div class="lines" tabindex="0">
      <span v-if="busy" class="spinner" />
      <MessageNote v-else-if="error" kind="error" :text="error" />
      <p v-else-if="found.length === 0" class="muted">Nothing in the header matches.</p>
      <table>
        <tbody>
          <tr v-for="({ depth, tag, name, value }, place) in found.slice(0, MAX_SHOWN)" :key="place">
            <td class="muted">{{ tag }}</td>
            <td :style="{ paddingLeft: `${14 * depth}px` }">{{ name }}</td>
            <td>{{ value }}</td>
          </tr>
        </tbody>
      </table>
      <small v-if="found.length > MAX_SHOWN">{{ found.length - MAX_SHOWN }} more lines. Search to find them.</small>
    </div>
  </dialog>
</template>

<style scoped>
dialog[open] {
  display: flex;
  flex-direction: column;
  gap: 10px;
  width: 820px;
  height: 80vh;
  padding: 12px 16px;
}
input {
  width: 220px;
}
.lines {
  overflow-y: auto;
  font-size: 12px;
}
table {
  width: 100%;
  border-collapse: collapse;
  table-layout: fixed;
}
td {
  padding: 2px 0;
  border-top: 1px solid var(--line);
  vertical-align: top;
  overflow-wrap: anywhere;
}
td:first-child {
  width: 92px;
}
</style>
