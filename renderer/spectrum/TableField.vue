<script setup lang="ts">
import { ref, useTemplateRef } from 'vue'
import { messageOf } from '../../core/errors'
import { readPairs } from '../../core/formats/text/table'
import { LIMITS } from '../../core/formats/limits'
import type { Table } from '../../core/physics/beam'
import FormField from '../ui/FormField.vue'

defineProps<{ label: string; help: string }>()
const table = defineModel<Table | undefined>()

const picker = useTemplateRef('picker')
const error = ref<string>()

async function read() {
  const file = picker.value?.files?.[0]
  if (!file) return
  try {
    table.value = readPairs(new Uint8Array(await file.slice(0, LIMITS.textBytes + 1).arrayBuffer()), file.name)
    error.value = undefined
  } catch (cause) {
    error.value = messageOf(cause)
  }
  picker.value!.value = ''
}
</script>

<template>
  <FormField v-slot="{ control }" :label :error>
    <span class="row" :title="help">
      <input ref="picker" v-bind="control" type="file" hidden @change="read" />
      <button v-if="table" type="button" class="button grow" @click="table = undefined">
        Remove ({{ table.length }} rows)
      </button>
      <button v-else type="button" class="button grow" @click="picker?.click()">Import…</button>
    </span>
  </FormField>
</template>
