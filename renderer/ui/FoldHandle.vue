<script setup lang="ts">
import { computed } from 'vue'
import { usePanels, type Panel } from './panels'
import AppIcon from './AppIcon.vue'

const { panel } = defineProps<{ panel: Panel }>()

const NAMES = { list: 'Studies', tasks: 'Tasks' }

const panels = usePanels()
const folded = computed(() => panels.folded[panel])
const label = computed(() => `${folded.value ? 'Unfold' : 'Fold'} the ${NAMES[panel].toLowerCase()}`)
</script>

<template>
  <button type="button" :class="{ folded }" :title="label" :aria-label="label" @click="panels.fold(panel, !folded)">
    <AppIcon :name="folded === (panel === 'list') ? 'right' : 'left'" />
    <span v-if="folded">{{ NAMES[panel] }}</span>
  </button>
</template>

<style scoped>
button {
  display: grid;
  flex: none;
  place-content: center;
  justify-items: center;
  gap: 6px;
  width: 14px;
  border: solid var(--line);
  border-width: 0 1px;
  background: var(--panel);
  color: var(--muted);
}
button:hover {
  background: var(--hover);
}
.folded {
  width: 26px;
}
span {
  writing-mode: vertical-rl;
}
</style>
