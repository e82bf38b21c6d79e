<script setup lang="ts">
import { computed, onMounted, ref } from 'vue'
import type { Job } from '../../electron/shared/state'
import { counted } from '../../electron/shared/wording'
import { api } from '../api'
import MessageNote from '../ui/MessageNote.vue'
import ModalDialog from '../ui/ModalDialog.vue'
import { mapLabel } from '../viewer/layers'
import DestinationChoice from './DestinationChoice.vue'
import { usePacs } from './pacs-store'
import PatientFields from './PatientFields.vue'
import SecretNote from './SecretNote.vue'
import { useAttempt } from '../ui/use-attempt'
import { usePatient } from './use-patient'

const { job } = defineProps<{ job: Job }>()
const emit = defineEmits<{ close: [] }>()

const pacs = usePacs()
const patient = usePatient(job)
const { busy, error, attempt } = useAttempt()
const offered = job.result?.maps ?? []
const maps = ref([...offered.keys()])
const ready = computed(() => pacs.chosen && patient.complete && maps.value.length > 0)

onMounted(pacs.load)

async function send() {
  if (!pacs.chosen || !ready.value) return
  const { name, url } = pacs.chosen
  const order = { jobId: job.id, name, url, maps: maps.value, filing: patient.filing }
  await attempt(
    () => api.pacs.queue.$post({ json: order }),
    () => emit('close'),
  )
}
</script>

<template>
  <ModalDialog
    title="Send to a PACS"
    action="Send"
    :disabled="!ready"
    :busy
    :error
    @accept="send"
    @dismiss="emit('close')"
  >
    <PatientFields
      :patient
      required
      prompt="This scan names no patient. A PACS needs a name and an ID."
      :searchable="pacs.chosen !== undefined"
    />
    <MessageNote
      v-if="job.result?.simulated"
      kind="warning"
      text="This result is simulated, and its series will say so."
    />
    <MessageNote
      v-if="job.sends && job.filing && !patient.chosen"
      kind="warning"
      text="What was sent or queued before stays under the earlier patient."
    />
    <div>
      <DestinationChoice v-model="pacs.chosenName" label="Destination">
        <button type="button" class="button" @click="pacs.edit()">Add…</button>
      </DestinationChoice>
      <small>{{ pacs.chosen?.url ?? 'No PACS is set up yet.' }}</small>
    </div>
    <SecretNote v-if="pacs.chosen" :destination="pacs.chosen" />
    <div role="group" aria-label="Series to send">
      <p>Series to send</p>
      <label v-for="(map, index) in offered" :key="map.name" class="row">
        <input v-model="maps" type="checkbox" :value="index" />{{ mapLabel(map) }}
        <small>{{ counted(map.grid.size[2], 'image') }}</small>
      </label>
    </div>
  </ModalDialog>
</template>
