<script setup lang="ts">
import { computed } from 'vue'
import type { MethodOffer } from '../../electron/session/state'
import FactList from '../ui/FactList.vue'

const props = defineProps<{ methods: readonly MethodOffer[]; chosen?: string }>()
const emit = defineEmits<{ choose: [name: string] }>()

const offered = computed(() => props.methods.filter(({ refusal }) => !refusal))
const refused = computed(() =>
  props.methods.flatMap(({ title, refusal }) => (refusal ? { label: title, value: refusal } : [])),
)
</script>

<template>
  <section class="stack">
    <h2>Method</h2>
    <div class="cards" role="radiogroup" aria-label="Method">
      <label v-for="{ name, title, summary } in offered" :key="name" class="card" :class="{ chosen: name === chosen }">
        <span class="row">
          <input type="radio" name="method" :value="name" :checked="name === chosen" @change="emit('choose', name)" />
          <strong class="grow">{{ title }}</strong>
          <small>{{ name }}</small>
        </span>
        <small>{{ summary }}</small>
      </label>
    </div>
    <details v-if="refused.length > 0" :open="offered.length === 0">
      <summary>Not available for this scan ({{ refused.length }})</summary>
      <FactList :facts="refused" />
    </details>
  </section>
</template>

<style scoped>
.card.chosen {
  border-color: var(--accent);
  background: var(--accent-wash);
}
</style>
