<script setup lang="ts">
import type { Input } from '../../electron/shared/state'
import { api, json } from '../api'
import MessageNote from '../ui/MessageNote.vue'
import ModalDialog from '../ui/ModalDialog.vue'
import DestinationFields from './DestinationFields.vue'
import OriginalFiles from './OriginalFiles.vue'
import { usePacs } from './pacs-store'
import PatientFields from './PatientFields.vue'
import { usePatient } from './use-patient'
import { useSending } from './use-sending'

const { input } = defineProps<{ input: Input }>()
const emit = defineEmits<{ close: [] }>()

const pacs = usePacs()
const patient = usePatient({ inputId: input.id })
const { busy, error, send } = useSending(() => emit('close'))
const accept = () => send([(to) => json(api.pacs.forward.$post({ json: { inputId: input.id, ...to } }))])
</script>

<template>
  <ModalDialog
    title="Send to a PACS"
    action="Send"
    :disabled="!pacs.chosen || !patient.own"
    :busy
    :error
    @accept="accept"
    @dismiss="emit('close')"
  >
    <PatientFields v-if="patient.own" :patient prompt="" />
    <MessageNote v-else kind="error" text="These pages name no patient, so a PACS could not file them." />
    <DestinationFields />
    <OriginalFiles :input />
  </ModalDialog>
</template>
