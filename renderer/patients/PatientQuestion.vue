<script setup lang="ts">
import type { Person } from '../../core/data/result/person'
import ModalDialog from '../ui/ModalDialog.vue'
import PatientBanner from './PatientBanner.vue'

defineProps<{
  title: string
  text: string
  action: string
  about: readonly { patient: Person; flags: readonly { label: string; sentence: string }[] }[]
}>()
const emit = defineEmits<{ close: [confirmed?: true] }>()
</script>

<template>
  <ModalDialog :title :action @accept="emit('close', true)" @dismiss="emit('close')">
    <PatientBanner v-for="(one, place) in about" :key="place" class="known" v-bind="one" />
    <p>{{ text }}</p>
  </ModalDialog>
</template>

<style scoped>
.known {
  padding: 10px 12px;
  border-radius: var(--radius);
  background: var(--raised);
}
</style>
