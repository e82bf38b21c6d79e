<script setup lang="ts">
import AppIcon from './AppIcon.vue'

defineProps<{ kind: 'note' | 'warning' | 'error' | 'done'; text: string }>()
</script>

<template>
  <div class="note" :class="kind" :role="kind === 'error' ? 'alert' : 'status'">
    <AppIcon :name="kind" />
    <span class="grow">{{ text }}</span>
    <slot />
  </div>
</template>

<style scoped>
.note {
  --tone: var(--muted);
  display: flex;
  align-items: start;
  gap: 8px;
  padding: 7px 10px;
  border-left: 2px solid var(--tone);
  border-radius: 0 var(--radius) var(--radius) 0;
  background: color-mix(in srgb, var(--tone) 10%, var(--panel));
  overflow-wrap: anywhere;
}
.note > svg {
  margin-top: 2px;
  color: var(--tone);
}
.warning {
  --tone: var(--warning);
}
.error {
  --tone: var(--danger);
}
.done {
  --tone: var(--good);
}
</style>
