<script setup lang="ts">
import { computed, ref } from 'vue'
import { range } from '../../core/base/numbers'
import { seriesCount } from '../../core/data/result/frames'
import { isPending, setOf } from '../../electron/shared/job-kinds'
import type { Job } from '../../electron/shared/state'
import { counted } from '../../electron/shared/wording'
import { api, json } from '../api'
import { useSession } from '../stores/session'
import MessageNote from '../ui/MessageNote.vue'
import ModalDialog from '../ui/ModalDialog.vue'
import { mapLabel } from '../viewer/layers'
import DestinationFields from './DestinationFields.vue'
import { usePacs } from './pacs-store'
import PatientFields from './PatientFields.vue'
import SeriesFields from './SeriesFields.vue'
import { useLabel } from './use-label'
import { usePatient } from './use-patient'
import { useSending } from './use-sending'

const { job } = defineProps<{ job: Job }>()
const emit = defineEmits<{ close: [] }>()

const pacs = usePacs()
const patient = usePatient(job)
const label = useLabel(job, patient)
const { busy, error, send } = useSending(() => emit('close'))
const offered = job.result?.maps.slice(0, seriesCount(job.result.maps)) ?? []
const maps = ref([...offered.keys()])
const session = useSession()
const others = computed(() => setOf(job, session.jobs))
/** By the job's id, where the user has said. Otherwise what is finished goes, unless it has gone before. */
const ticks = ref<Record<string, boolean>>({})
const goes = ({ id, result, sends }: Job) => result !== undefined && (ticks.value[id] ?? !sends)
const ready = computed(() => pacs.chosen && patient.complete && label.ready && maps.value.length > 0)

function accept() {
  if (!ready.value) return
  const order = { jobId: job.id, maps: maps.value, filing: patient.filing, label: label.wanted }
  const rest = others.value
    .filter(goes)
    .map(({ id, result }) => ({ jobId: id, maps: range(seriesCount(result!.maps)) }))
  const orders = [order, ...rest.map((other) => ({ ...order, ...other, label: undefined }))]
  return send(orders.map((one) => (to) => json(api.pacs.queue.$post({ json: { ...one, ...to } }))))
}
</script>

<template>
  <ModalDialog
    title="Send to a PACS"
    action="Send"
    :disabled="!ready"
    :busy
    :error
    @accept="accept"
    @dismiss="emit('close')"
  >
    <PatientFields
      :patient
      required
      prompt="This scan names no patient. A PACS needs a name and an ID."
      :searchable="pacs.chosen !== undefined"
    />
    <MessageNote
      v-if="job.sends && job.filing && !patient.chosen"
      kind="warning"
      text="What was sent or queued before stays under the earlier patient."
    />
    <DestinationFields />
    <SeriesFields :job :label />
    <div v-if="offered.length > 1" role="group" aria-label="Series to send">
      <p>Series to send, each with the next number</p>
      <label v-for="(map, index) in offered" :key="map.name" class="row">
        <input v-model="maps" type="checkbox" :value="index" />{{ mapLabel(map) }}
        <small>{{ counted(map.grid.size[2], 'image') }}</small>
      </label>
    </div>
    <div v-if="others.length > 0" role="group" aria-label="Send with it">
      <p>Send with it</p>
      <label v-for="other in others" :key="other.id" class="row">
        <input
          type="checkbox"
          :checked="goes(other)"
          :disabled="!other.result"
          @change="ticks[other.id] = !goes(other)"
        />{{ other.title }}
        <small v-if="other.result"
          >{{ counted(other.result.maps[0].grid.size[2], 'image') }}{{ other.sends ? ', sent before' : '' }}</small
        >
        <small v-else class="danger">{{ isPending(other) ? 'not finished yet' : 'not made' }}</small>
      </label>
    </div>
  </ModalDialog>
</template>
