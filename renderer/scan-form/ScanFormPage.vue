<script setup lang="ts">
import { computed, ref, shallowRef } from 'vue'
import type { Input } from '../../electron/shared/state'
import type { Json, ScanForm } from '../../electron/workers/tasks/scan-form'
import { api, json } from '../api'
import GeometryDrawing from '../geometry/GeometryDrawing.vue'
import { useSession } from '../stores/session'
import MessageNote from '../ui/MessageNote.vue'
import SidePanel from '../ui/SidePanel.vue'
import { useAttempt } from '../ui/use-attempt'
import { editable, finished, layoutFrom, setValue, valueAt } from './scan-json'
import ScanFields from './ScanFields.vue'

const { input } = defineProps<{ input: Input }>()
const emit = defineEmits<{ done: [] }>()

const session = useSession()
const form = shallowRef<ScanForm>()
const file = ref<Json>()
const { busy, error, attempt } = useAttempt()
const param = { id: input.id }
const layout = computed(() => file.value && layoutFrom(file.value, form.value?.shape, input.scan?.layout))

void attempt(
  () => json<unknown>(api.inputs[':id']['scan-form'].$get({ param })) as Promise<ScanForm>,
  (found) => {
    const start = editable(found.file)
    setValue(
      start,
      'geometry.type',
      String(valueAt(start, 'geometry.type') ?? input.scan?.layout?.geometry.type ?? '').toLowerCase() || undefined,
    )
    ;[form.value, file.value] = [found, start]
  },
)

async function save() {
  await api.inputs[':id']['scan-form'].$post({ param, json: { file: finished(file.value ?? {}) } })
  await session.refresh()
}
</script>

<template>
  <form class="grow" @submit.prevent="attempt(save, () => emit('done'))">
    <div class="page stack">
      <h1>Describe {{ input.name }}</h1>
      <p class="muted">
        {{
          input.needsSetUp
            ? 'These data do not say how they were scanned. If they are CT projections, describe them here.'
            : ''
        }}
        {{
          form?.exists
            ? 'This is what their scan file holds.'
            : 'What is filled in was guessed from the files, so check it.'
        }}
        The spectrum is set on the next page.
      </p>
      <div v-if="form && file" class="columns"><ScanFields :file :form /></div>
    </div>
    <SidePanel>
      <section class="stack">
        <h2>The scanner, as described</h2>
        <GeometryDrawing v-if="layout" :layout />
        <p v-else class="muted">It is drawn here once the beam and its distances are given.</p>
        <small v-if="form?.shape"
          >The first guess read {{ form.shape[0] }} views of {{ form.shape[2] }} × {{ form.shape[1] }} pixels.</small
        >
        <small v-if="form" class="path">This is saved as {{ form.path }}, which the command line reads too.</small>
      </section>
      <template #actions>
        <div class="stack">
          <MessageNote v-if="error" kind="error" :text="error" />
          <div class="row">
            <span v-if="busy" class="spinner" />
            <span class="grow" />
            <button v-if="!input.needsSetUp" type="button" class="button large" @click="emit('done')">Cancel</button>
            <button class="button primary large" :disabled="busy || !file">Save and open</button>
          </div>
        </div>
      </template>
    </SidePanel>
  </form>
</template>

<style scoped>
form {
  display: flex;
}
.columns {
  display: grid;
  grid-template-columns: repeat(auto-fit, minmax(320px, 1fr));
  align-items: start;
  gap: 12px;
  max-width: 1100px;
}
.path {
  overflow-wrap: anywhere;
}
</style>
