<script setup lang="ts">
import { computed } from 'vue'
import type { Setup } from './use-setup'

const { setup } = defineProps<{ setup: Setup }>()

const detail = computed(() =>
  setup.method?.name === 'view'
    ? 'Choose one to make a new series. The scanner’s images stay as they are.'
    : (setup.base?.caveat ?? (setup.base ? setup.protocol : setup.method)?.summary),
)
</script>

<template>
  <h2>Protocol</h2>
  <div class="protocols box" role="radiogroup" aria-label="Protocol">
    <div
      v-for="{ name, own, recipes } in setup.offers.protocols"
      :key="name"
      :class="{ chosen: name === setup.protocol?.name }"
    >
      <label class="row">
        <input type="radio" name="protocol" :checked="name === setup.protocol?.name" @change="setup.choose(name)" />
        <span class="grow clipped">{{ !own && recipes[0].method === 'view' ? 'None' : name }}</span>
        <small v-if="own" aria-hidden="true">yours</small>
      </label>
    </div>
  </div>
  <small class="detail">
    <strong v-if="!setup.base && setup.method && setup.method.name !== 'view'"
      >Changed to “{{ setup.method.title }}”. </strong
    >{{ detail }}
  </small>
</template>

<style scoped>
.protocols {
  overflow: hidden;
}
label {
  padding: 5px 10px;
  cursor: pointer;
}
label:hover {
  background: var(--raised);
}
.chosen label {
  background: var(--accent-wash);
  font-weight: 600;
}
.detail {
  min-height: 35px;
}
</style>
