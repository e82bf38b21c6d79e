<script setup lang="ts">
import { computed, onMounted, useTemplateRef } from 'vue'
import IconButton from '../ui/IconButton.vue'
import type { Command } from './commands'

const props = defineProps<{ commands: Record<string, Command[]> }>()
const emit = defineEmits<{ close: [] }>()

const FIXED = {
  Mouse: {
    Wheel: 'Next slice',
    Drag: 'The chosen tool',
    'Right drag': 'Zoom, as does Ctrl and wheel',
    'Middle drag': 'Pan, as does Shift and drag',
    'Ctrl+click': 'Move the crosshairs',
    'Drag a dot': 'Oblique planes',
    'Double click': 'One view alone, and back',
  },
  Moving: {
    '↑ ↓': 'Next slice',
    'PgUp PgDn': 'Ten slices',
    'Home End': 'First and last slice',
    '+ −': 'Zoom',
    F: 'Fit to the view',
    Delete: 'Remove the measurement',
    Esc: 'Put the tool away',
  },
}

const sections = computed(() =>
  [
    ...Object.entries(FIXED).map(([title, lines]) => ({ title, lines: Object.entries(lines) })),
    ...Object.entries(props.commands).map(([title, list]) => ({
      title,
      lines: list.map(({ key, label }) => [key, label]),
    })),
  ].filter(({ lines }) => lines.length > 0),
)

const dialog = useTemplateRef('dialog')
onMounted(() => dialog.value?.showModal())
</script>

<template>
  <dialog ref="dialog" aria-label="Mouse and keys" @close="emit('close')" @click.self="emit('close')">
    <div class="sheet stack">
      <header class="row">
        <strong class="grow">Mouse and keys</strong>
        <IconButton icon="close" label="Close" @click="emit('close')" />
      </header>
      <div class="columns">
        <section v-for="{ title, lines } in sections" :key="title">
          <h2>{{ title }}</h2>
          <p v-for="[key, label] in lines" :key class="row">
            <span class="grow">{{ label }}</span>
            <kbd>{{ key }}</kbd>
          </p>
        </section>
      </div>
    </div>
  </dialog>
</template>

<style scoped>
dialog {
  width: 940px;
  padding: 0;
  font-size: 12px;
}
.sheet {
  padding: 12px 20px 6px;
}
.columns {
  columns: 3;
  column-gap: 28px;
}
section {
  padding-bottom: 14px;
  break-inside: avoid;
}
p {
  margin-top: 3px;
}
kbd {
  min-width: 20px;
  padding: 0 5px;
  border-radius: 3px;
  background: var(--hover);
  font: inherit;
  text-align: center;
}
</style>
