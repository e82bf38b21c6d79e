<script setup lang="ts">
import { computed, ref } from 'vue'
import type { Beam } from '../../core/physics/beam'
import { typicalCtBeam } from '../../core/physics/presets'
import { useDialogs } from '../stores/dialogs'
import FactList from '../ui/FactList.vue'
import MessageNote from '../ui/MessageNote.vue'
import ModalDialog from '../ui/ModalDialog.vue'
import BeamFields from './BeamFields.vue'
import SpectrumPlot from './SpectrumPlot.vue'
import { useBeamEditor } from './use-beam-editor'

/** With `presetsOnly`, no scan takes the beam, so it is lost unless it is saved. */
const props = defineProps<{ title: string; action: string; beam?: Beam; presetsOnly?: boolean }>()
const emit = defineEmits<{ close: [beam?: Beam] }>()

const editor = useBeamEditor(props.beam ?? typicalCtBeam(120))
const { form, presets, materialNames, shown, error, failure, news, busy } = editor
const [chosenName, newName, measuredLayer] = [ref(''), ref(''), ref('')]
const chosen = computed(() => presets.value.find(({ name }) => name === chosenName.value))
const dialogs = useDialogs()

async function accept() {
  const text = 'Your changes are in no preset. To keep them, press Cancel, give them a name and press Save preset.'
  if (props.presetsOnly && editor.isUnsaved() && !(await dialogs.confirm('Drop the changes?', text, 'Drop them')))
    return
  emit('close', shown.value?.beam)
}

async function remove() {
  const text = `"${chosenName.value}" cannot be brought back. Results that were made with it stay as they are.`
  if (!(await dialogs.confirm('Delete the preset?', text, 'Delete'))) return
  await editor.remove(chosenName.value)
  chosenName.value = ''
}
</script>

<template>
  <ModalDialog
    class="spectrum"
    :title
    :action
    :busy
    :disabled="Boolean(error)"
    :error="error || failure"
    @accept="accept"
    @dismiss="emit('close')"
  >
    <div class="columns">
      <BeamFields v-model="form" :material-names />
      <div class="stack">
        <SpectrumPlot v-if="shown" :stages="shown.stages" />
        <FactList v-if="shown" :facts="shown.facts" />
        <div class="row">
          <input
            v-model="measuredLayer"
            class="grow"
            aria-label="Measured half-value layer"
            placeholder="Half-value layer, mm Al"
            @keydown.enter.prevent="editor.fitLayer(measuredLayer)"
          />
          <button type="button" class="button" :disabled="busy" @click="editor.fitLayer(measuredLayer)">
            Fit to it
          </button>
          <button type="button" class="button" :disabled="busy" @click="editor.fitWater">Fit to a water scan…</button>
        </div>
        <div class="row">
          <select v-model="chosenName" class="grow" aria-label="Preset" @change="chosen && editor.choose(chosen)">
            <option value="">Start from a preset…</option>
            <option v-for="{ name } in presets" :key="name" :value="name">{{ name }}</option>
          </select>
          <button v-if="chosen && !chosen.builtIn" type="button" class="button" @click="remove">Delete</button>
          <input
            v-model="newName"
            class="grow"
            aria-label="Preset name"
            placeholder="Your scanner’s name"
            @keydown.enter.prevent="editor.save(newName)"
          />
          <button type="button" class="button" :disabled="busy || Boolean(error)" @click="editor.save(newName)">
            Save preset
          </button>
        </div>
        <MessageNote v-if="news && !error && !failure" kind="done" :text="news" />
        <MessageNote v-for="text in shown?.warnings" :key="text" kind="warning" :text />
      </div>
    </div>
  </ModalDialog>
</template>

<style scoped>
dialog.spectrum {
  width: min(960px, 96vw);
}
.columns {
  display: grid;
  grid-template-columns: 330px minmax(0, 1fr);
  gap: 28px;
  align-items: start;
}
</style>
