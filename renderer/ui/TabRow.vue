<script setup lang="ts" generic="Tab extends string">
defineProps<{ tabs: readonly Tab[] }>()
const chosen = defineModel<Tab>({ required: true })
</script>

<template>
  <div class="tabs row" role="tablist">
    <button v-for="tab in tabs" :key="tab" role="tab" :aria-selected="chosen === tab" @click="chosen = tab">
      {{ tab }}
    </button>
  </div>
</template>

<style scoped>
.tabs {
  gap: 2px;
  padding: 2px 8px 0;
  border-bottom: 1px solid var(--line);
  background: var(--panel);
}
</style>
