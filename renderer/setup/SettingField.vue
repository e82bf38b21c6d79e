<script setup lang="ts">
import { computed } from 'vue'
import type { Setting } from '../../core/methods/settings'
import { formatSetting } from '../format'
import FormField from '../ui/FormField.vue'

const { setting } = defineProps<{ setting: Setting; error?: string }>()
const value = defineModel<string>({ required: true })

const fallback = computed(() =>
  setting.default === undefined ? (setting.automatic ? 'automatic' : 'needed') : formatSetting(setting.default),
)
/** A protocol or an earlier job may spell a switch as true or false. */
const choice = computed({
  get: () => ({ true: 'yes', false: 'no' })[value.value] ?? value.value,
  set: (chosen) => (value.value = chosen),
})
const help = computed(() => (setting.automatic ? `${setting.help} Automatic: ${setting.automatic}.` : setting.help))
const choices = computed(() =>
  setting.type === 'choice' ? setting.choices : setting.type === 'boolean' ? ['yes', 'no'] : undefined,
)
</script>

<template>
  <FormField v-slot="{ control }" :label="setting.label" :unit="setting.unit" :help :error>
    <select v-if="choices" v-bind="control" v-model="choice">
      <option value="">{{ fallback }}</option>
      <option v-for="name in choices.filter((other) => other !== fallback || other === choice)" :key="name">
        {{ name }}
      </option>
    </select>
    <input v-else v-bind="control" v-model="value" :placeholder="fallback" autocomplete="off" spellcheck="false" />
  </FormField>
</template>
