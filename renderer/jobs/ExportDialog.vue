<script setup lang="ts">
import type { Job } from '../../electron/shared/state'
import { timePointName } from '../../electron/shared/time-points'
import { desktop } from '../desktop'
import PatientFields from '../pacs/PatientFields.vue'
import SeriesFields from '../pacs/SeriesFields.vue'
import MarkBadges from '../patients/MarkBadges.vue'
import FormField from '../ui/FormField.vue'
import ModalDialog from '../ui/ModalDialog.vue'
import TextField from '../ui/TextField.vue'
import { FORMAT_TITLES, useExport } from './use-export'

const { job } = defineProps<{ job: Job }>()
const emit = defineEmits<{ close: [] }>()

const { form, named, patient, label, busy, error, browse, save } = useExport(job, () => emit('close'))
</script>

<template>
  <ModalDialog
    title="Export the result"
    action="Export"
    :disabled="named && !label.ready"
    :busy
    :error
    @accept="save"
    @dismiss="emit('close')"
  >
    <PatientFields
      v-if="named || patient.own || patient.chosen"
      :patient
      prompt="This scan names no patient. You may give one."
    />
    <FormField v-slot="{ control }" wide label="Format">
      <select v-bind="control" v-model="form.format">
        <option v-for="(title, format) in FORMAT_TITLES" :key="format" :value="format">{{ title }}</option>
      </select>
    </FormField>
    <label class="row"><input v-model="form.deidentify" type="checkbox" />Remove identifying details</label>
    <small v-if="form.deidentify">
      Names, IDs, dates and UIDs are removed or replaced. The pixels are not changed, so burned-in text and faces
      remain.
    </small>
    <SeriesFields v-if="named" :job :label />
    <MarkBadges v-else :marks="job.result?.marks" />
    <small v-if="label.input?.scan?.series?.time && !(named && label.forwards)">
      It holds one volume of the series: {{ timePointName(label.input) }}.
    </small>
    <FormField v-slot="{ control }" wide label="Save in">
      <div class="row">
        <input v-bind="control" v-model="form.parent" :readonly="Boolean(desktop)" spellcheck="false" />
        <button type="button" class="button" @click="browse">Browse…</button>
      </div>
    </FormField>
    <TextField
      v-model="form.name"
      label="New folder"
      help="It will hold the images, a preview and a report of how they were made."
    />
  </ModalDialog>
</template>
