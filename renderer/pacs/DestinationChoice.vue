<script setup lang="ts">
import FormField from '../ui/FormField.vue'
import { usePacs } from './pacs-store'

defineProps<{ label: string }>()
const name = defineModel<string>()

const pacs = usePacs()
</script>

<template>
  <FormField v-slot="{ control }" class="grow" wide :label>
    <div class="row">
      <select v-bind="control" v-model="name">
        <option v-for="one in pacs.destinations" :key="one.name" :value="one.name">{{ one.name }}</option>
      </select>
      <slot />
    </div>
  </FormField>
</template>
