<script setup lang="ts">
import ModalDialog from './ModalDialog.vue'

defineProps<{ title: string; text: string; action: string }>()
const emit = defineEmits<{ close: [confirmed?: true] }>()
</script>

<template>
  <ModalDialog :title :action @accept="emit('close', true)" @dismiss="emit('close')">
    <p>{{ text }}</p>
  </ModalDialog>
</template>
