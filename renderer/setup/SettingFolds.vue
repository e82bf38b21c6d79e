<script setup lang="ts">
import { computed } from 'vue'
import FactList from '../ui/FactList.vue'
import FormField from '../ui/FormField.vue'
import { isBlank } from '../stores/draft'
import ImageFields from './ImageFields.vue'
import SettingFields from './SettingFields.vue'
import type { Field, Setup } from './use-setup'

const { setup } = defineProps<{ setup: Setup }>()

const corrections = computed(() => setup.fields.filter(({ setting }) => setting.group === 'corrections'))
const own = computed(() => setup.fields.filter(({ key, setting }) => !setting.group && !setup.asked.includes(key)))
const inProtocol = (name: string) => setup.protocol?.recipes.some(({ method }) => method === name)
const groups = computed(() => {
  const usable = setup.offers.methods.filter(({ refusal }) => !refusal)
  return {
    [setup.protocol?.name ?? '']: usable.filter(({ name }) => inProtocol(name)),
    'Other methods': usable.filter(({ name }) => !inProtocol(name)),
  }
})
const refused = computed(() =>
  setup.offers.methods.flatMap(({ title, refusal }) => (refusal ? { label: title, value: refusal } : [])),
)
const imageChanges = computed(
  () =>
    [
      ...[setup.draft.size, setup.draft.voxel, setup.draft.centre].map((typed) => typed && !isBlank(typed)),
      setup.draft.units,
    ].filter(Boolean).length,
)

/** A fold says what it hides. */
function note(changed: number, wrong: boolean) {
  return wrong ? 'needs correcting' : changed > 0 ? `${changed} changed` : ''
}
const noteOn = (fields: Field[]) =>
  note(
    fields.filter(({ value }) => value).length,
    fields.some(({ error }) => error),
  )
</script>

<template>
  <details :open="setup.method?.name === 'suv'">
    <summary>
      Settings <small>{{ noteOn(own) }}</small>
    </summary>
    <div class="stack">
      <FormField v-slot="{ control }" wide label="Method" :help="setup.method?.summary">
        <select
          v-bind="control"
          :value="setup.method?.name"
          @change="setup.chooseMethod(($event.target as HTMLSelectElement).value)"
        >
          <optgroup v-for="(methods, label) in groups" v-show="methods.length > 0" :key="label" :label="String(label)">
            <option v-for="{ name, title } in methods" :key="name" :value="name">{{ title }} ({{ name }})</option>
          </optgroup>
        </select>
      </FormField>
      <SettingFields :setup :fields="own" />
      <details v-if="refused.length > 0">
        <summary>Methods that cannot run on this scan</summary>
        <FactList class="refused" :facts="refused" />
      </details>
    </div>
  </details>
  <details v-if="corrections.length > 0">
    <summary>
      Corrections <small>{{ noteOn(corrections) }}</small>
    </summary>
    <div class="stack"><SettingFields :setup :fields="corrections" /></div>
  </details>
  <details v-if="setup.computes">
    <summary>
      Grid and device
      <small>{{ note(imageChanges, Boolean(setup.sizeError ?? setup.voxelError ?? setup.centreError)) }}</small>
    </summary>
    <div class="stack"><ImageFields :setup /></div>
  </details>
</template>

<style scoped>
summary > small {
  float: right;
  color: var(--accent);
}
.stack summary {
  color: var(--muted);
}
dl.refused {
  grid-template-columns: 1fr;
  font-size: 12px;
}
</style>
