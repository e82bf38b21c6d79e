<script setup lang="ts">
import { computed } from 'vue'
import type { DeviceChoice } from '../../core/data/job'
import { lengthUnit } from '../../core/data/result/marks'
import { useSession } from '../stores/session'
import FormField from '../ui/FormField.vue'
import { isBlank, typedTriple } from '../stores/draft'
import TripleField from './TripleField.vue'
import type { Setup } from './use-setup'

const { setup } = defineProps<{ setup: Setup }>()

const { draft } = setup
const { preferences } = useSession()
const device = computed({ get: () => setup.device, set: (choice: DeviceChoice) => (preferences.device = choice) })
const centre = computed({ get: () => draft.centre ?? typedTriple(), set: (typed) => (draft.centre = typed) })
const units = computed(() =>
  setup.scan.modality === 'PET'
    ? { '': 'Bq/ml if known', suv: 'SUV' }
    : {
        '': setup.base?.units === 'mu' ? '1/mm' : 'HU if known',
        hu: 'HU',
        mu: '1/mm',
      },
)
</script>

<template>
  <template v-if="!setup.scan.series">
    <TripleField
      v-model="draft.size"
      label="Grid size"
      unit="voxels"
      :defaults="setup.base?.size ?? setup.scan.grid.size"
      :follows="!setup.recipe?.size && setup.recipe?.voxel !== undefined"
      :error="setup.sizeError"
    />
    <TripleField
      v-model="draft.voxel"
      label="Voxel size"
      :unit="lengthUnit(setup.marks)"
      :defaults="setup.base?.voxel ?? setup.grid.voxel"
      :follows="isBlank(draft.voxel) && !setup.recipe?.voxel && setup.recipe?.size !== undefined"
      :error="setup.voxelError"
    />
    <TripleField
      v-model="centre"
      label="Centre"
      unit="mm"
      apart
      :defaults="setup.base?.centre ?? setup.ownCentre"
      :follows="false"
      :error="setup.centreError"
    />
  </template>
  <FormField v-slot="{ control }" label="Units">
    <select v-bind="control" v-model="draft.units">
      <option v-for="(title, unit) in units" :key="unit" :value="unit">{{ title }}</option>
    </select>
  </FormField>
  <FormField v-slot="{ control }" label="Device">
    <select v-bind="control" v-model="device">
      <option value="auto">automatic</option>
      <option value="cpu">CPU</option>
      <option value="gpu">Graphics card</option>
    </select>
  </FormField>
</template>
