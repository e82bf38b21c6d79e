<script setup lang="ts">
import { computed, ref } from 'vue'
import ModalDialog from './ModalDialog.vue'
import TextField from './TextField.vue'

const { longest, faultIn } = defineProps<{
  title: string
  label: string
  action: string
  longest: number
  faultIn?: (text: string) => string | undefined
}>()
const emit = defineEmits<{ close: [text?: string] }>()

const typed = ref('')
const text = computed(() => typed.value.trim())
const error = computed(() =>
  text.value.length > longest ? `Use at most ${longest} characters.` : faultIn?.(text.value),
)
</script>

<template>
  <ModalDialog
    :title
    :action
    :disabled="!text || Boolean(error)"
    @accept="emit('close', text)"
    @dismiss="emit('close')"
  >
    <TextField v-model="typed" :label :error autofocus />
  </ModalDialog>
</template>
