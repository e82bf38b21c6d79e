<script setup lang="ts">
import FormField from './FormField.vue'

defineProps<{
  label: string
  type?: 'password' | 'date'
  placeholder?: string
  help?: string
  error?: string
  autofocus?: boolean
}>()
const text = defineModel<string>()
</script>

<template>
  <FormField v-slot="{ control }" class="grow" wide :label :help :error>
    <div class="row">
      <input v-bind="control" v-model="text" :type :placeholder :autofocus autocomplete="off" spellcheck="false" />
      <slot />
    </div>
  </FormField>
</template>
