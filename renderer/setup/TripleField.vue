<script setup lang="ts">
import { computed } from 'vue'
import type { Vec3 } from '../../core/geometry/vector'
import { formatSetting } from '../format'
import FormField from '../ui/FormField.vue'
import { completed, isBlank, type TypedTriple } from '../stores/draft'

/** `follows` says that the defaults no longer hold, since the engine will fit these values to other fields. With `apart`, y does not follow x. */
const props = defineProps<{
  label: string
  unit: string
  defaults: Vec3
  follows: boolean
  apart?: boolean
  error?: string
}>()
const typed = defineModel<TypedTriple>({ required: true })

const placeholders = computed(() =>
  (props.apart ? props.defaults : completed(typed.value, props.defaults)).map((value) =>
    (props.follows && isBlank(typed.value)) || props.error ? 'auto' : formatSetting(value),
  ),
)

function type(axis: number, { target }: Event) {
  typed.value = typed.value.map((old, at) => (at === axis ? (target as HTMLInputElement).value : old)) as TypedTriple
}
</script>

<template>
  <FormField v-slot="{ control }" wide :label :unit :error>
    <div class="row">
      <template v-for="(name, axis) in ['x', 'y', 'z']" :key="name">
        <small>{{ name }}</small>
        <input
          v-bind="control"
          :id="axis === 0 ? control.id : undefined"
          :value="typed[axis]"
          :aria-label="`${label} ${name}`"
          :placeholder="placeholders[axis]"
          autocomplete="off"
          @input="type(axis, $event)"
        />
      </template>
    </div>
  </FormField>
</template>
