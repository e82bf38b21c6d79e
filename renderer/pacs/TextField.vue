<script setup lang="ts">
import FormField from '../ui/FormField.vue'

defineProps<{ label: string; type?: 'password' | 'date'; placeholder?: string; help?: string; autofocus?: boolean }>()
const text = defineModel<string>()
</script>

<template>
  <FormField v-slot="{ control }" class="grow" wide :label :help>
    <div class="row">
      <input v-bind="control" v-model="text" :type :placeholder :autofocus autocomplete="off" spellcheck="false" />
      <slot />
    </div>
  </FormField>
</template>

<style scoped>
input {
  color-scheme: dark;
}
</style>
