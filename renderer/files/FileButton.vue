<script setup lang="ts">
import { useTemplateRef } from 'vue'
import { LIMITS } from '../../core/formats/limits'

/** A button that reads a small text file into the page. `field` holds attributes for the hidden input. */
defineProps<{ field: object }>()
const emit = defineEmits<{ read: [bytes: Uint8Array, name: string] }>()
defineOptions({ inheritAttrs: false })
const picker = useTemplateRef('picker')

async function read({ target }: Event) {
  const input = target as HTMLInputElement
  const file = input.files?.[0]
  if (!file) return
  // Otherwise the same file, once corrected, could not be chosen again.
  input.value = ''
  // One byte over the limit is enough for the parser to refuse it.
  emit('read', new Uint8Array(await file.slice(0, LIMITS.textBytes + 1).arrayBuffer()), file.name)
}
</script>

<template>
  <button type="button" class="button" v-bind="$attrs" @click="picker?.click()">Import…</button>
  <input ref="picker" v-bind="field" type="file" hidden @change="read" />
</template>
