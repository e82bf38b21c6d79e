<script setup lang="ts">
import type { Job } from '../../electron/session/state'
import FormField from '../ui/FormField.vue'
import MessageNote from '../ui/MessageNote.vue'
import ModalDialog from '../ui/ModalDialog.vue'
import { FORMAT_TITLES, useExport } from './use-export'

const { job } = defineProps<{ job: Job }>()
const emit = defineEmits<{ close: [] }>()

const { form, busy, error, browse, save } = useExport(job)

async function accept() {
  if (await save()) emit('close')
}
</script>

<template>
  <ModalDialog title="Export the result" action="Export" :busy @accept="accept" @dismiss="emit('close')">
    <FormField v-slot="{ control }" wide label="Format">
      <select v-bind="control" v-model="form.format">
        <option v-for="(title, format) in FORMAT_TITLES" :key="format" :value="format">{{ title }}</option>
      </select>
    </FormField>
    <div v-if="form.format === 'dicom'" class="row">
      <FormField v-slot="{ control }" class="grow" wide label="Patient name" unit="optional">
        <input
          v-bind="control"
          v-model="form.patientName"
          :placeholder="job.result?.patient.name || 'Family^Given'"
          autocomplete="off"
        />
      </FormField>
      <FormField v-slot="{ control }" class="grow" wide label="Patient ID" unit="optional">
        <input v-bind="control" v-model="form.patientId" :placeholder="job.result?.patient.id" autocomplete="off" />
      </FormField>
    </div>
    <FormField v-slot="{ control }" wide label="Save in">
      <div class="row">
        <input v-bind="control" v-model="form.parent" spellcheck="false" />
        <button type="button" class="button" @click="browse">Browse…</button>
      </div>
    </FormField>
    <FormField
      v-slot="{ control }"
      wide
      label="New folder"
      help="It will hold the images, a preview and a report of how they were made."
    >
      <input v-bind="control" v-model="form.name" spellcheck="false" />
    </FormField>
    <MessageNote v-if="error" kind="error" :text="error" />
  </ModalDialog>
</template>
