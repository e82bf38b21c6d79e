<script setup lang="ts">
import { ref } from 'vue'
import TextField from '../ui/TextField.vue'
import { useAttempt } from '../ui/use-attempt'
import ModalDialog from '../ui/ModalDialog.vue'

const props = defineProps<{ name: string; keepAs: (name: string) => Promise<boolean> }>()
const emit = defineEmits<{ close: [] }>()

const typed = ref(props.name)
const { busy, error, attempt } = useAttempt()
const HELP =
  'It keeps the method, settings, corrections, grid and centre of each series. The axis and the spectrum stay with the scan.'

const save = () =>
  attempt(
    () => props.keepAs(typed.value.trim()),
    (kept) => kept && emit('close'),
  )
</script>

<template>
  <ModalDialog
    title="Save as a protocol"
    action="Save"
    :busy
    :disabled="!typed.trim()"
    @accept="save"
    @dismiss="emit('close')"
  >
    <TextField v-model="typed" label="Name" :help="HELP" :error autofocus />
  </ModalDialog>
</template>
