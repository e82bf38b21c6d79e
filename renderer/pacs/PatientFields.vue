<script setup lang="ts">
import { computed } from 'vue'
import type { Filing } from '../../electron/shared/pacs-state'
import { useDialogs } from '../stores/dialogs'
import FactList from '../ui/FactList.vue'
import PatientDialog from './PatientDialog.vue'
import TextField from '../ui/TextField.vue'
import type { PatientChoice } from './use-patient'
import { patientLine, studyLine } from './wording'

const { patient } = defineProps<{ patient: PatientChoice; prompt: string; searchable?: boolean; required?: boolean }>()

const dialogs = useDialogs()
const { typed } = patient

const facts = computed(() => {
  const { own, chosen } = patient
  if (own) return [{ label: 'Patient', value: patientLine(own) }]
  return (
    chosen && [
      { label: 'Patient', value: patientLine(chosen) },
      { label: 'Study', value: studyLine(chosen) },
    ]
  )
})

async function find() {
  patient.choose(await dialogs.ask<Filing>(PatientDialog, {}))
}
</script>

<template>
  <div v-if="facts" class="known row">
    <FactList class="grow" :facts />
    <button v-if="!patient.own" type="button" class="button" @click="patient.choose()">Change</button>
  </div>
  <template v-else>
    <div class="row">
      <p class="grow">{{ prompt }}</p>
      <button v-if="searchable" type="button" class="button" @click="find">Find in the PACS…</button>
    </div>
    <div class="row">
      <TextField v-model="typed.patientName" label="Patient name" placeholder="Family, Given" :autofocus="required" />
      <TextField v-model="typed.patientId" label="Patient ID" />
    </div>
  </template>
</template>

<style scoped>
.known {
  padding: 10px 12px;
  border-radius: var(--radius);
  background: var(--raised);
}
</style>
