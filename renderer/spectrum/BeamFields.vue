<script setup lang="ts">
import { useId } from 'vue'
import { ANODES } from '../../core/physics/tube'
import FormField from '../ui/FormField.vue'
import IconButton from '../ui/IconButton.vue'
import type { BeamForm } from './beam-form'
import TableField from './TableField.vue'

defineProps<{ materialNames: readonly string[] }>()
const form = defineModel<BeamForm>({ required: true })

const list = useId()
const raise = (index: number) => form.value.filters.splice(index - 1, 0, ...form.value.filters.splice(index, 1))
</script>

<template>
  <div class="stack">
    <datalist :id="list"><option v-for="name in materialNames" :key="name" :value="name" /></datalist>
    <h2>Tube</h2>
    <template v-if="!form.spectrum">
      <FormField v-slot="{ control }" label="Tube voltage" unit="kV"
        ><input v-bind="control" v-model="form.kVp"
      /></FormField>
      <FormField v-slot="{ control }" label="Anode">
        <select v-bind="control" v-model="form.anode">
          <option v-for="anode in ANODES" :key="anode">{{ anode }}</option>
        </select>
      </FormField>
      <FormField v-slot="{ control }" label="Anode angle" unit="°"
        ><input v-bind="control" v-model="form.anodeAngle"
      /></FormField>
    </template>
    <TableField
      v-model="form.spectrum"
      label="Measured spectrum"
      help="A table of keV and photons, instead of the tube."
    />

    <div class="row">
      <h2 class="grow">Filters</h2>
      <button type="button" class="button" @click="form.filters.push({ material: 'Cu', mm: '0.1' })">
        Add a filter
      </button>
    </div>
    <div v-for="(filter, index) in form.filters" :key="index" class="row">
      <input v-model="filter.material" class="grow" :list :aria-label="`Material of filter ${index + 1}`" />
      <input v-model="filter.mm" class="short" :aria-label="`Thickness of filter ${index + 1}`" />
      <small>mm</small>
      <IconButton icon="up" :label="`Move filter ${index + 1} up`" :disabled="index === 0" @click="raise(index)" />
      <IconButton icon="close" :label="`Remove filter ${index + 1}`" @click="form.filters.splice(index, 1)" />
    </div>
    <TableField
      v-model="form.bowtie"
      label="Bowtie profile"
      help="A table of fan angle in degrees and thickness in mm."
    />
    <FormField v-if="form.bowtie" v-slot="{ control }" label="Bowtie material"
      ><input v-bind="control" v-model="form.bowtieMaterial" :list
    /></FormField>

    <h2>Detector</h2>
    <FormField v-slot="{ control }" label="Kind">
      <select v-bind="control" v-model="form.detector">
        <option value="energy-integrating">Integrating</option>
        <option value="photon-counting">Photon-counting</option>
      </select>
    </FormField>
    <FormField v-if="form.detector === 'photon-counting'" v-slot="{ control }" label="Window" unit="keV">
      <span class="row">
        <input v-bind="control" v-model="form.window[0]" class="grow" placeholder="from" />
        <input v-model="form.window[1]" class="grow" placeholder="to" aria-label="Top of the window" />
      </span>
    </FormField>
    <FormField v-slot="{ control }" label="Scintillator"
      ><input v-bind="control" v-model="form.scintillator.material" :list placeholder="ideal"
    /></FormField>
    <FormField v-if="form.scintillator.material" v-slot="{ control }" label="Its thickness" unit="mm"
      ><input v-bind="control" v-model="form.scintillator.mm"
    /></FormField>
    <TableField
      v-if="form.waterCurve"
      v-model="form.waterCurve"
      label="Water curve"
      help="What the water scan showed beyond this spectrum. Remove it if you change the beam."
    />
  </div>
</template>

<style scoped>
.short {
  width: 64px;
}
</style>
