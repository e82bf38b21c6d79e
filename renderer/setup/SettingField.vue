<script setup lang="ts">
import { computed } from 'vue'
import type { Setting } from '../../core/base/settings'
import { usePickers } from '../files/use-pickers'
import { formatSetting } from '../format'
import FormField from '../ui/FormField.vue'
import IconButton from '../ui/IconButton.vue'

const { setting } = defineProps<{ setting: Setting; error?: string }>()
const value = defineModel<string>({ required: true })

const fallback = computed(() =>
  setting.default === undefined ? (setting.automatic ? 'automatic' : 'needed') : formatSetting(setting.default),
)
const isOn = computed({
  get: () => (value.value ? ['yes', 'true'].includes(value.value) : setting.default === true),
  set: (on) => (value.value = on === setting.default ? '' : String(on)),
})
const help = computed(() => (setting.automatic ? `${setting.help} Automatic: ${setting.automatic}.` : setting.help))
const isSwitch = computed(() => setting.type === 'boolean' && setting.default !== undefined)
const choices = computed(() =>
  setting.type === 'choice' ? setting.choices : setting.type === 'boolean' ? ['true', 'false'] : undefined,
)
const WORDS: Record<string, string | undefined> = { true: 'yes', false: 'no' }

const { pick } = usePickers()
const browse = async () => (value.value = (await pick('file')).at(0) ?? value.value)
</script>

<template>
  <FormField v-slot="{ control }" :label="setting.label" :unit="setting.unit" :help :error>
    <input v-if="isSwitch" v-bind="control" v-model="isOn" type="checkbox" />
    <select v-else-if="choices" v-bind="control" v-model="value">
      <option value="">{{ fallback }}</option>
      <option
        v-for="name in choices.filter((other) => other !== fallback || other === value)"
        :key="name"
        :value="name"
      >
        {{ WORDS[name] ?? name }}
      </option>
    </select>
    <div v-else-if="setting.type === 'text' && setting.isFile" class="row">
      <input v-bind="control" v-model.lazy="value" :placeholder="fallback" autocomplete="off" spellcheck="false" />
      <IconButton icon="folder" label="Browse…" @click="browse" />
    </div>
    <input v-else v-bind="control" v-model="value" :placeholder="fallback" autocomplete="off" spellcheck="false" />
  </FormField>
</template>

<style scoped>
[type='checkbox'] {
  justify-self: end;
}
</style>
