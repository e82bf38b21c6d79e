<script setup lang="ts">
import { readPairs } from '../../core/formats/text/table'
import type { Table } from '../../core/physics/beam'
import FileButton from '../files/FileButton.vue'
import FormField from '../ui/FormField.vue'
import { useAttempt } from '../ui/use-attempt'

defineProps<{ label: string; help: string }>()
const table = defineModel<Table | undefined>()

const { error, attempt } = useAttempt()

const read = (bytes: Uint8Array, name: string) => attempt(() => (table.value = readPairs(bytes, name)))
</script>

<template>
  <FormField v-slot="{ control }" :label :error>
    <span class="row" :title="help">
      <button v-if="table" type="button" class="button grow" @click="table = undefined">
        Remove ({{ table.length }} rows)
      </button>
      <FileButton v-else class="grow" :field="control" @read="read" />
    </span>
  </FormField>
</template>
