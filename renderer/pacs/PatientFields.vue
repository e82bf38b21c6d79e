<script setup lang="ts">
import { computed } from 'vue'
import type { Filing } from '../../electron/shared/pacs-state'
import PatientBanner from '../patients/PatientBanner.vue'
import { usePatients } from '../patients/patients-store'
import { useDialogs } from '../stores/dialogs'
import FormField from '../ui/FormField.vue'
import PatientDialog from './PatientDialog.vue'
import TextField from '../ui/TextField.vue'
import type { PatientChoice } from './use-patient'
import { studyLine } from './wording'
import WorklistDialog from './WorklistDialog.vue'

const { patient } = defineProps<{ patient: PatientChoice; prompt: string; searchable?: boolean; required?: boolean }>()

const dialogs = useDialogs()
const { typed } = patient

const patients = usePatients()
const known = computed(() => patient.own ?? patient.chosen)
const study = computed(() => (patient.own ? patient.study && studyLine(patient) : studyLine(patient.chosen ?? {})))

async function find() {
  patient.choose(await dialogs.ask<Filing>(PatientDialog, {}))
}

async function findOrder() {
  patient.choose(await dialogs.ask<Filing>(WorklistDialog, { modality: patient.modality }))
}
</script>

<template>
  <div v-if="known" class="known row">
    <div class="grow">
      <PatientBanner :patient="known" :flags="patients.flagsOf(known)" /><small>{{ study }}</small>
    </div>
    <button v-if="!patient.own" type="button" class="button" @click="patient.choose()">Change</button>
  </div>
  <template v-else>
    <p>{{ prompt }}</p>
    <div class="row">
      <button type="button" class="button" @click="findOrder">Find in the worklist…</button>
      <button v-if="searchable" type="button" class="button" @click="find">Find in the PACS…</button>
    </div>
    <div class="row">
      <TextField v-model="typed.patientName" label="Patient name" placeholder="Family, Given" :autofocus="required" />
      <TextField v-model="typed.patientId" label="Patient ID" />
    </div>
    <div class="row">
      <TextField v-model="typed.birthDate" type="date" label="Birth date" />
      <FormField v-slot="{ control }" class="grow" wide label="Sex">
        <select v-bind="control" v-model="typed.sex">
          <option value="">Not given</option>
          <option value="F">Female</option>
          <option value="M">Male</option>
          <option value="O">Other</option>
        </select>
      </FormField>
    </div>
  </template>
</template>

<style scoped>
.row > .grow {
  flex-basis: 0;
}
.known {
  padding: 10px 12px;
  border-radius: var(--radius);
  background: var(--raised);
}
</style>
