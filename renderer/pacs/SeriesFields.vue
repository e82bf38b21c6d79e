<script setup lang="ts">
import { toRefs } from 'vue'
import type { Job } from '../../electron/shared/state'
import MessageNote from '../ui/MessageNote.vue'
import TextField from '../ui/TextField.vue'
import OriginalFiles from './OriginalFiles.vue'
import type { LabelChoice } from './use-label'

const { label } = defineProps<{ job: Job; label: LabelChoice }>()

const { typed } = label
const { converts } = toRefs(label)
</script>

<template>
  <OriginalFiles v-if="label.forwards && label.input" :input="label.input" />
  <label v-if="label.canForward" class="row">
    <input v-model="converts" type="checkbox" />Make a new series of the volume on show instead
  </label>
  <template v-if="!label.forwards">
    <MessageNote
      v-if="label.unchanged && !label.canForward"
      kind="warning"
      text="The original files are gone, have changed or name no patient, so this will be a new series made from them."
    />
    <div class="fields">
      <TextField v-model="typed.description" label="Series description" :placeholder="label.proposed" />
      <TextField
        v-model="typed.number"
        label="Series number"
        :placeholder="`${label.freeNumber} or next free`"
        :error="label.numberError"
      />
    </div>
    <MessageNote
      v-if="label.isRenamed && job.sends"
      kind="warning"
      text="With another description or number it is a new series. What was sent before stays as it is."
    />
    <MessageNote
      v-for="{ kind, sentence } in job.result?.marks"
      :key="kind"
      kind="warning"
      :text="`${sentence} The series will say so.`"
    />
  </template>
</template>

<style scoped>
.fields {
  display: grid;
  grid-template-columns: 1fr 140px;
  align-items: start;
  gap: 8px;
}
</style>
