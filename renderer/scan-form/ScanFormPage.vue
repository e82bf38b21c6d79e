<script setup lang="ts">
import { computed, reactive, ref, shallowRef } from 'vue'
import type { Input } from '../../electron/shared/state'
import type { Json, ScanForm } from '../../electron/workers/tasks/scan-form'
import { api, json } from '../api'
import GeometryDrawing from '../geometry/GeometryDrawing.vue'
import { useSession } from '../stores/session'
import MessageNote from '../ui/MessageNote.vue'
import { useAttempt } from '../ui/use-attempt'
import FormPictures from './FormPictures.vue'
import { editable, finished, layoutFrom, reverse, setValue, swapAxes, valueAt } from './scan-json'
import ScanFields from './ScanFields.vue'
import { useFormPreview } from './use-form-preview'

const { input } = defineProps<{ input: Input }>()
const emit = defineEmits<{ done: [] }>()

const session = useSession()
const form = shallowRef<ScanForm>()
const file = ref<Json>()
const { busy, error, attempt } = useAttempt()
const param = { id: input.id }
const preview = reactive(useFormPreview(input.id, file, () => form.value?.shape?.[0]))
const shape = computed(() => preview.shown?.shape ?? form.value?.shape)
const layout = computed(() => file.value && layoutFrom(file.value, shape.value, input.scan?.layout))
const angles = computed(() => file.value && valueAt(file.value, 'geometry.angles'))
const step = computed(() => file.value && valueAt(file.value, 'geometry.angles.step'))
const isListed = computed(() => typeof angles.value === 'string' || Array.isArray(angles.value))
/** Fields hold their own text, so they are made anew when a button changes the file. */
const generation = ref(0)

function change(edit: (file: Json) => void) {
  if (file.value) edit(file.value)
  generation.value++
}

const spreadOver = (arc: number) =>
  change((file) => setValue(file, 'geometry.angles.step', (Number(step.value) < 0 ? -arc : arc) / shape.value![0]))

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
      <div v-if="form && file" class="columns"><ScanFields :key="generation" :file :form /></div>
    </div>
    <aside class="column">
      <div class="page stack">
        <FormPictures v-bind="preview">
          <button type="button" class="button" :disabled="preview.busy" @click="change((all) => swapAxes(all, shape))">
            Swap the axes
          </button>
          <button type="button" class="button" :disabled="!step && !Array.isArray(angles)" @click="change(reverse)">
            Reverse the direction
          </button>
          <button
            v-for="(title, arc) in { 180: 'Half turn', 360: 'Full turn' }"
            :key="arc"
            type="button"
            class="button"
            :title="`Spread the views evenly over ${arc}°`"
            :disabled="preview.busy || !shape || isListed"
            @click="spreadOver(Number(arc))"
          >
            {{ title }}
          </button>
        </FormPictures>
        <h2>The scanner, as described</h2>
        <GeometryDrawing v-if="layout" class="drawing" :layout />
        <p v-else class="muted">It is drawn here once the beam and its distances are given.</p>
        <small v-if="form" class="path">This is saved as {{ form.path }}, which the command line reads too.</small>
      </div>
      <footer class="stack">
        <MessageNote v-if="error" kind="error" :text="error" />
        <div class="row">
          <span v-if="busy" class="spinner" />
          <span class="grow" />
          <button v-if="!input.needsSetUp" type="button" class="button large" @click="emit('done')">Cancel</button>
          <button class="button primary large" :disabled="busy || !file">Save and open</button>
        </div>
      </footer>
    </aside>
  </form>
</template>

<style scoped>
form {
  display: flex;
}
.columns {
  display: grid;
  grid-template-columns: repeat(auto-fit, minmax(min(320px, 100%), 1fr));
  align-items: start;
  gap: 12px;
  max-width: 1100px;
}
aside {
  flex: none;
  width: 48%;
  border-left: 1px solid var(--line);
  background: var(--panel);
}
footer {
  padding: 10px 14px;
  border-top: 1px solid var(--line);
}
.drawing {
  max-width: 300px;
}
.path {
  overflow-wrap: anywhere;
}
</style>
