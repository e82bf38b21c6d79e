<script setup lang="ts">
import type { SeriesView } from '../../electron/receiving/view'
import { usePacs } from '../pacs/pacs-store'
import PatientFields from '../pacs/PatientFields.vue'
import { patientChoice } from '../pacs/use-patient'
import PatientBanner from '../patients/PatientBanner.vue'
import MessageNote from '../ui/MessageNote.vue'
import ModalDialog from '../ui/ModalDialog.vue'
import { useAttempt } from '../ui/use-attempt'
import { useReceiving } from './receiving-store'
import { seriesTitle } from './wording'

const { series } = defineProps<{ series: SeriesView }>()
const emit = defineEmits<{ close: [] }>()

const [receiving, pacs] = [useReceiving(), usePacs()]
const { busy, error, attempt } = useAttempt()
const patient = patientChoice({}, series.facts.modality === 'PT' ? 'PT' : 'CT', series.filing)
void pacs.load()

function send() {
  const { id, state, takesPatient } = series
  const filing = takesPatient && patient.filing !== series.filing ? patient.filing : undefined
  return attempt(
    () => receiving.decide({ id, state, action: 'send', filing }),
    () => emit('close'),
  )
}
</script>

<template>
  <ModalDialog
    :title="`Send the result of “${seriesTitle(series.facts)}”?`"
    action="Send"
    :disabled="series.takesPatient && !patient.complete"
    :busy
    :error
    @accept="send"
    @dismiss="emit('close')"
  >
    <PatientFields
      v-if="series.takesPatient"
      :patient
      prompt="Whose scan is this?"
      :searchable="Boolean(pacs.destinations?.length)"
      required
    />
    <PatientBanner v-else-if="series.patient" :patient="series.patient" />
    <MessageNote v-for="text in series.reasons" :key="text" kind="warning" :text />
    <p>It goes to {{ series.to }}. The log records that you sent it.</p>
  </ModalDialog>
</template>
