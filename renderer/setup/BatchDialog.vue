<script setup lang="ts">
import { computed, reactive, ref } from 'vue'
import { messageOf } from '../../core/base/errors'
import type { Recipe } from '../../core/data/job'
import { protocolOf, protocolsFor } from '../../core/engine/protocols/offers'
import type { Output } from '../../core/engine/protocols/outputs'
import { patientLine } from '../../electron/shared/identity'
import { identityOfInput } from '../../electron/shared/known-patients'
import type { Input } from '../../electron/shared/state'
import { counted } from '../../electron/shared/wording'
import { api, json } from '../api'
import { useProtocols } from '../stores/protocols'
import { PAGES, useSession } from '../stores/session'
import ModalDialog from '../ui/ModalDialog.vue'
import { portable } from '../stores/draft'
import { offersFor } from './offers'
import type { Setup } from './use-setup'

const { setup } = defineProps<{ setup: Setup }>()
const emit = defineEmits<{ close: [] }>()

const session = useSession()
const library = useProtocols()
const chosen = ref([setup.input.id])
const outcomes = reactive(new Map<string, { queued?: true; error?: string }>())
const busy = ref(false)

/** The protocol picks each scan's method, unless the user picked one. Settings go to the methods that have them. */
function orderFor(input: Input): (({ recipe: Recipe } | { outputs: Output[] }) & { partnerId?: string }) | string {
  const { scan } = input
  if (!scan || input.error || !setup.recipe) return input.error ?? 'It is still being opened.'
  const { saved, toMake } = setup.outputs
  if (input.id === setup.input.id)
    return { ...(saved.length > 0 ? { outputs: toMake } : { recipe: setup.recipe }), partnerId: setup.partner?.id }
  const { protocols, methods, partners } = offersFor(input, scan, session.inputs, library.saved)
  if (saved.length > 0) {
    const listed = { ...protocolOf(saved), name: '', modality: scan.modality ?? 'CT' }
    const outputs = protocolsFor({ ...scan, methods }, [listed]).at(-1)?.outputs
    return outputs ? { outputs: [...outputs], partnerId: partners.at(0)?.id } : 'The protocol does not suit it.'
  }
  const own = protocols.find(({ name }) => name === setup.protocol?.name)?.recipes[0]
  const name = setup.draft.method ?? own?.method
  const method = methods.find((offer) => offer.name === name)
  if (!method || method.refusal) return method?.refusal ?? 'The protocol does not suit it.'
  const { settings = {}, size, voxel, centre, units } = portable(setup.recipe)
  const shared = Object.entries(settings).filter(([key]) => key in method.settings)
  const preset = own?.method === method.name ? own.settings : {}
  return {
    recipe: {
      method: method.name,
      settings: { ...preset, ...Object.fromEntries(shared) },
      units,
      ...(!scan.series && { size, voxel, centre }),
    },
    partnerId: method.name === 'decompose' ? partners[0].id : undefined,
  }
}

const rows = computed(() =>
  session.inputs
    .filter(({ scan }) => scan?.modality === setup.scan.modality)
    .map((input) => {
      // One that was opened in an earlier run is judged once its files have been read.
      const order = input.stale ? undefined : orderFor(input)
      return { input, ...outcomes.get(input.id), refusal: typeof order === 'string' ? order : undefined }
    }),
)
const open = computed(() =>
  rows.value.filter(({ refusal, queued }) => !refusal && !queued).map(({ input }) => input.id),
)
const wanted = computed(() => open.value.filter((id) => chosen.value.includes(id)))

function patientOf(input: Input) {
  const { patient } = identityOfInput(input)
  return patient && patientLine(patient)
}

async function enqueue(id: string) {
  const input = await session.current(id)
  const order = input ? orderFor(input) : 'It is no longer open.'
  if (typeof order === 'string') throw new Error(order)
  const where = { inputId: id, device: setup.device }
  if ('outputs' in order) await json(api.jobs.outputs.$post({ json: { ...order, ...where } }))
  else await session.enqueue({ ...order, ...where, title: setup.title })
}

async function run() {
  const ids = wanted.value
  busy.value = true
  for (const id of ids) {
    outcomes.set(
      id,
      await enqueue(id).then(
        () => ({ queued: true }) as const,
        (cause) => ({ error: messageOf(cause) }),
      ),
    )
  }
  busy.value = false
  if (ids.some((id) => outcomes.get(id)?.error)) return
  session.selectedId = PAGES.jobs
  emit('close')
}
</script>

<template>
  <ModalDialog
    wide
    :title="`Apply “${setup.title}” to many scans`"
    :action="`Queue ${counted(wanted.length, 'job')}`"
    :busy
    :disabled="wanted.length === 0"
    @accept="run"
    @dismiss="emit('close')"
  >
    <label class="row">
      <input
        type="checkbox"
        :checked="wanted.length === open.length"
        @change="chosen = wanted.length === open.length ? [] : open"
      />
      All that it suits
    </label>
    <ul class="box sunken">
      <li v-for="{ input, refusal, error, queued } in rows" :key="input.id">
        <label class="row" :class="{ muted: refusal }">
          <input v-model="chosen" type="checkbox" :value="input.id" :disabled="Boolean(refusal ?? queued)" />
          <span class="clipped">{{ input.name }}</span>
          <small class="grow">{{ patientOf(input) }}</small>
          <small v-if="queued">Queued</small>
        </label>
        <small v-if="error ?? refusal" class="why" :class="{ danger: error }">{{ error ?? refusal }}</small>
      </li>
    </ul>
    <small>Each scan keeps its own axis and spectrum.</small>
  </ModalDialog>
</template>

<style scoped>
ul {
  max-height: 45vh;
  overflow-y: auto;
}
li {
  padding: 5px 10px;
}
.why {
  display: block;
  padding-left: 21px;
}
</style>
