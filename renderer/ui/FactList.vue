<script setup lang="ts">
defineProps<{ facts: readonly { label: string; value: string }[] }>()
</script>

<template>
  <dl>
    <template v-for="({ label, value }, index) in facts" :key="index">
      <dt class="muted">{{ label }}</dt>
      <dd>{{ value }}</dd>
    </template>
  </dl>
</template>

<style scoped>
dl {
  display: grid;
  grid-template-columns: fit-content(50%) minmax(0, 1fr);
  gap: 4px 20px;
}
dd {
  overflow-wrap: anywhere;
}
</style>
