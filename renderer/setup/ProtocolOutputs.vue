<script setup lang="ts">
import { computed } from 'vue'
import type { Reformat } from '../../core/data/review/reformat'
import { hasRecipe, MAX_OUTPUTS, type ReformatOutput } from '../../core/engine/protocols/outputs'
import ReformatDialog from '../reformat/ReformatDialog.vue'
import { useDialogs } from '../stores/dialogs'
import IconButton from '../ui/IconButton.vue'
import type { Setup } from './use-setup'

const { setup } = defineProps<{ setup: Setup }>()

const dialogs = useDialogs()
const { outputs, draft } = setup
const closed = computed(() => !setup.recipe || outputs.list.length >= MAX_OUTPUTS - 1)

async function plan(old?: ReformatOutput) {
  const wanted = await dialogs.ask<Reformat>(ReformatDialog, { start: old?.reformat })
  if (wanted && old) outputs.change(old.name, wanted)
  else if (wanted) outputs.add(wanted)
}

function rename(name: string, { target }: Event) {
  const field = target as HTMLInputElement
  const typed = field.value
  field.value = name
  outputs.rename(name, typed)
}
</script>

<template>
  <details :open="outputs.list.length > 0">
    <summary>Several series</summary>
    <div class="stack">
      <ul v-if="outputs.list.length > 0" class="stack" aria-label="Series to make">
        <li v-for="(output, place) in outputs.list" :key="place">
          <div class="row">
            <input
              v-if="hasRecipe(output)"
              type="radio"
              name="output"
              :aria-label="`Set up ${output.name}`"
              :checked="output.name === draft.output"
              :disabled="!setup.recipe"
              @change="outputs.select(output.name)"
            />
            <input
              class="grow"
              :value="output.name"
              :aria-label="`Name of series ${place + 1}`"
              maxlength="48"
              @change="rename(output.name, $event)"
              @keydown.enter.prevent="rename(output.name, $event)"
            />
            <IconButton icon="close" :label="`Remove ${output.name}`" @click="outputs.remove(output.name)" />
          </div>
          <small v-if="!hasRecipe(output)">
            Cut from {{ output.from ?? 'the scanner’s images' }}.
            <button type="button" class="link" @click="plan(output)">Change…</button>
          </small>
        </li>
      </ul>
      <small v-if="draft.output">The settings and the preview are those of “{{ draft.output }}”.</small>
      <small v-else-if="outputs.list.length === 0">Add series that are made and sent together.</small>
      <div class="row wrap">
        <button v-if="setup.computes" type="button" class="button" :disabled="closed" @click="outputs.add()">
          Add a reconstruction
        </button>
        <button type="button" class="button" :disabled="closed" @click="plan()">Add a reformat…</button>
      </div>
    </div>
  </details>
</template>

<style scoped>
ul {
  gap: 4px;
}
</style>
