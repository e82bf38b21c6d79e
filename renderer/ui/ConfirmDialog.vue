<script setup lang="ts">
import ModalDialog from './ModalDialog.vue'

defineProps<{ title: string; text: string; action: string; dismissal?: string }>()
const emit = defineEmits<{ close: [confirmed?: true] }>()
</script>

<template>
  <ModalDialog :title :action :dismissal @accept="emit('close', true)" @dismiss="emit('close')">
    <p>{{ text }}</p>
  </ModalDialog>
</template>
