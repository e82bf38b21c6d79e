<script setup lang="ts">
import AppIcon from '../ui/AppIcon.vue'
import IconButton from '../ui/IconButton.vue'
import type { IconName } from '../ui/icons'

/** With no icon the row shows that it is busy. */
defineProps<{ icon?: IconName; title: string; detail: string; selected: boolean }>()
const emit = defineEmits<{ select: []; remove: [] }>()
</script>

<template>
  <div class="entry" :class="{ selected }">
    <button class="main row grow" :aria-current="selected" :title @click="emit('select')">
      <AppIcon v-if="icon" :name="icon" :class="icon" />
      <span v-else class="spinner" />
      <span class="text grow">
        <span class="clipped">{{ title }}</span>
        <small class="clipped">{{ detail }}</small>
      </span>
    </button>
    <IconButton class="remove" icon="close" :label="`Close ${title}`" @click="emit('remove')" />
  </div>
</template>

<style scoped>
.entry {
  position: relative;
  display: flex;
  border-left: 2px solid transparent;
  background: var(--panel);
}
.entry:hover {
  background: var(--raised);
}
.entry.selected {
  border-color: var(--accent);
  background: var(--accent-wash);
}
.main {
  padding: 6px 10px 6px var(--indent, 12px);
}
.text {
  display: grid;
}
svg {
  color: var(--muted);
}
.scan,
.image {
  color: var(--accent);
}
.error {
  color: var(--danger);
}
.entry > .remove {
  position: absolute;
  top: 11px;
  right: 4px;
  background: inherit;
  opacity: 0;
}
.entry:hover > .remove,
.remove:focus-visible {
  opacity: 1;
}
</style>
