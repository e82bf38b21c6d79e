<script setup lang="ts">
import { computed } from 'vue'
import type { ScanDescription } from '../../electron/session/state'
import AppIcon from '../ui/AppIcon.vue'
import FormField from '../ui/FormField.vue'
import SidePanel from '../ui/SidePanel.vue'
import { isBlank } from './draft'
import SettingField from './SettingField.vue'
import TripleField from './TripleField.vue'
import { useSetup } from './use-setup'

const props = defineProps<{ inputId: string; scan: ScanDescription }>()

const { draft, method, fields, sizeError, voxelError, ready, type, run } = useSetup(props.inputId, () => props.scan)
const basic = computed(() => fields.value.filter(({ setting }) => !setting.advanced))
const advanced = computed(() => fields.value.filter(({ setting }) => setting.advanced))
const computes = computed(() => !['view', 'suv'].includes(method.value?.name ?? ''))
const changed = computed(() => advanced.value.filter(({ value }) => value !== '').length)
</script>

<template>
  <form v-if="method" @submit.prevent="run">
    <SidePanel>
      <section :key="method.name" class="stack">
        <h2>{{ method.title }}</h2>
        <SettingField
          v-for="{ key, setting, value, error } in basic"
          :key
          :setting
          :error
          :model-value="value"
          @update:model-value="type(key, $event)"
        />
        <details v-if="advanced.length > 0">
          <summary>
            Advanced settings<template v-if="changed > 0"> ({{ changed }} changed)</template>
          </summary>
          <div class="stack">
            <SettingField
              v-for="{ key, setting, value, error } in advanced"
              :key
              :setting
              :error
              :model-value="value"
              @update:model-value="type(key, $event)"
            />
          </div>
        </details>
      </section>
      <section v-if="computes" class="stack">
        <h2>Image</h2>
        <TripleField
          v-if="!scan.series"
          v-model="draft.size"
          label="Grid size"
          unit="voxels"
          :defaults="scan.grid.size"
          :follows="!isBlank(draft.voxel)"
          :error="sizeError"
        />
        <TripleField
          v-if="!scan.series"
          v-model="draft.voxel"
          label="Voxel size"
          unit="mm"
          :defaults="scan.grid.voxel"
          :follows="!isBlank(draft.size)"
          :error="voxelError"
        />
        <FormField v-slot="{ control }" label="Units">
          <select v-bind="control" v-model="draft.units">
            <option value="">HU where possible</option>
            <option value="hu">HU</option>
            <option value="mu">Attenuation, 1/mm</option>
          </select>
        </FormField>
        <FormField v-slot="{ control }" label="Device">
          <select v-bind="control" v-model="draft.device">
            <option value="auto">automatic</option>
            <option value="cpu">CPU</option>
            <option value="gpu">Graphics card</option>
          </select>
        </FormField>
      </section>
      <template #actions>
        <button class="button primary large" :disabled="!ready">
          <AppIcon name="run" />{{ computes ? 'Reconstruct' : 'Show' }}
        </button>
      </template>
    </SidePanel>
  </form>
</template>

<style scoped>
form {
  display: flex;
}
</style>
