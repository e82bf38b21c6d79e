<script setup lang="ts">
import { computed, onMounted, ref } from 'vue'
import { range } from '../../core/base/numbers'
import { seriesCount } from '../../core/data/result/frames'
import { patientLine } from '../../electron/shared/identity'
import { isPending, setOf } from '../../electron/shared/job-kinds'
import type { Job } from '../../electron/shared/state'
import { counted } from '../../electron/shared/wording'
import { api, json } from '../api'
import { useDialogs } from '../stores/dialogs'
import { useSession } from '../stores/session'
import MessageNote from '../ui/MessageNote.vue'
import ModalDialog from '../ui/ModalDialog.vue'
import { mapLabel } from '../viewer/layers'
import DestinationChoice from './DestinationChoice.vue'
import IdConflictDialog from './IdConflictDialog.vue'
import { usePacs } from './pacs-store'
import PatientFields from './PatientFields.vue'
import SecretNote from './SecretNote.vue'
import SeriesFields from './SeriesFields.vue'
import { useAttempt } from '../ui/use-attempt'
import { useLabel } from './use-label'
import { usePatient } from './use-patient'

const { job } = defineProps<{ job: Job }>()
const emit = defineEmits<{ close: [] }>()

const pacs = usePacs()
const patient = usePatient(job)
const label = useLabel(job, patient)
const dialogs = useDialogs()
const { busy, error, attempt } = useAttempt()
const offered = job.result?.maps.slice(0, seriesCount(job.result.maps)) ?? []
const maps = ref([...offered.keys()])
const session = useSession()
const others = computed(() => setOf(job, session.jobs))
/** By the job's id, where the user has said. Otherwise what is finished goes, unless it has gone before. */
const ticks = ref<Record<string, boolean>>({})
const goes = ({ id, result, sends }: Job) => result !== undefined && (ticks.value[id] ?? !sends)
const ready = computed(() => pacs.chosen && patient.complete && label.ready && maps.value.length > 0)

onMounted(pacs.load)

async function send() {
  if (!pacs.chosen || !ready.value) return
  const { name, url } = pacs.chosen
  const order = { jobId: job.id, name, url, maps: maps.value, filing: patient.filing, label: label.wanted }
  const rest = others.value
    .filter(goes)
    .map(({ id, result }) => ({ jobId: id, maps: range(seriesCount(result!.maps)) }))
  const orders = [order, ...rest.map((other) => ({ ...order, ...other, label: undefined }))]
  /** Whether the images were queued. Anyone else under the ID is shown first. */
  async function queue(seen: string[]): Promise<boolean> {
    for (; orders.length > 0; orders.shift()) {
      const { conflicts } = await json(api.pacs.queue.$post({ json: { ...orders[0], seen } }))
      if (conflicts.length === 0) continue
      const goOn = await dialogs.ask<true>(IdConflictDialog, { conflicts, destination: name })
      return goOn === true && queue(conflicts.map(({ other }) => patientLine(other)))
    }
    return true
  }
  await attempt(
    () => queue([]),
    (queued) => queued && emit('close'),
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
