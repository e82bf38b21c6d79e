<script setup lang="ts">
import { computed } from 'vue'
import SettingField from './SettingField.vue'
import type { Field, Setup } from './use-setup'

const { fields } = defineProps<{ setup: Setup; fields: readonly Field[] }>()

const ordered = computed(() =>
  [...fields].sort((a, b) => Number(a.setting.advanced ?? 0) - Number(b.setting.advanced ?? 0)),
)
</script>

<template>
  <template v-for="({ key, setting, value, error }, place) in ordered" :key="`${setup.method?.name} ${key}`">
    <h2 v-if="setting.advanced && !ordered[place - 1]?.setting.advanced">Advanced</h2>
    <SettingField :setting :error :model-value="value" @update:model-value="setup.type(key, $event)" />
  </template>
</template>
