<script setup lang="ts">
/** An image's marks, or a patient's flags. */
defineProps<{ marks?: readonly { label: string; sentence: string }[] }>()
</script>

<template>
  <span v-if="marks?.length" class="badges">
    <span v-for="{ label, sentence } in marks" :key="label" class="badge" :title="sentence">{{ label }}</span>
  </span>
</template>

<style scoped>
.badges {
  display: flex;
  flex-wrap: wrap;
  gap: 3px;
  font-weight: 400;
}
</style>
