<script setup lang="ts">
import FormField from '../ui/FormField.vue'
import TextField from '../ui/TextField.vue'

type Terms = Record<'patientName' | 'patientId' | 'accession' | 'from' | 'until' | 'modality', string>

const query = defineModel<Terms>({ required: true })
defineEmits<{ search: [] }>()
</script>

<template>
  <!-- Not a form, since it may stand inside a dialog's. -->
  <div class="terms" @keydown.enter.prevent="$emit('search')">
    <TextField v-model="query.patientName" label="Patient name" />
    <TextField v-model="query.patientId" label="Patient ID" />
    <TextField v-model="query.accession" label="Accession number" />
    <slot name="source" />
    <TextField v-model="query.from" type="date" label="From" />
    <TextField v-model="query.until" type="date" label="Until" />
    <FormField v-slot="{ control }" wide label="Modality">
      <select v-bind="control" v-model="query.modality">
        <option value="">Any</option>
        <option value="CT">CT</option>
        <option value="PT">PET</option>
      </select>
    </FormField>
    <slot />
  </div>
</template>

<style scoped>
.terms {
  display: grid;
  grid-template-columns: repeat(4, minmax(0, 1fr));
  align-items: end;
  gap: 8px;
}
</style>
