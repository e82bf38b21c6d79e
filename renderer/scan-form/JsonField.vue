<script setup lang="ts">
import { computed, ref } from 'vue'
import { typedNumber } from '../../core/base/typed-number'
import { sameName } from '../../core/base/names'
import type { Json } from '../../electron/workers/tasks/scan-form'
import FormField from '../ui/FormField.vue'
import type { FormItem } from './fields'
import { setValue, valueAt } from './scan-json'

const { file, item } = defineProps<{ file: Json; item: FormItem }>()

const held = valueAt(file, item.path)
/** A list or a nested description, which only the file itself can hold. It stays unless something is typed. */
const kept = typeof held === 'object' ? held : undefined
const choiceLike = (text: string) => Object.keys(item.choices ?? {}).find((choice) => sameName(choice, text)) ?? text
const typed = ref(kept ? '' : choiceLike(String(held ?? '')))

const number = computed(() => typedNumber(typed.value))
const error = computed(() =>
  !item.takes && !item.choices && typed.value.trim() && Number.isNaN(number.value)
    ? 'Give a number, such as 1040.5.'
    : undefined,
)

function change({ target }: Event) {
  typed.value = (target as HTMLInputElement).value
  const text = typed.value.trim()
  const isNumber = item.takes !== 'text' && !item.choices && !Number.isNaN(number.value)
  setValue(file, item.path, text === '' ? kept : isNumber ? number.value : text)
}
</script>

<template>
  <FormField v-slot="{ control }" :label="item.label" :unit="item.unit" :help="item.help" :error>
    <select v-if="item.choices" v-bind="control" :value="typed" :required="!item.empty" @change="change">
      <option value="">{{ item.empty ?? 'Choose…' }}</option>
      <template v-for="(title, choice) in item.choices" :key="choice">
        <option v-if="title !== item.empty || choice === typed" :value="choice">{{ title }}</option>
      </template>
    </select>
    <input
      v-else
      v-bind="control"
      :value="typed"
      :placeholder="kept ? 'as in the file' : (item.empty ?? 'needed')"
      :required="!item.empty && !kept"
      :list="item.takes === 'file' ? 'files-beside' : item.path.endsWith('.variable') ? 'variables' : undefined"
      autocomplete="off"
      spellcheck="false"
      @input="change"
    />
  </FormField>
</template>
