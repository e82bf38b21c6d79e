<script setup lang="ts">
import { usePanels } from './panels'
import FoldHandle from './FoldHandle.vue'

const panels = usePanels()
</script>

<template>
  <FoldHandle panel="tasks" />
  <aside v-show="!panels.folded.tasks" class="column">
    <div class="sections"><slot /></div>
    <footer class="row"><slot name="actions" /></footer>
  </aside>
</template>

<style scoped>
aside {
  flex: none;
  width: clamp(300px, 18vw, 350px);
  background: var(--panel);
}
.sections {
  flex: 1;
  overflow-y: auto;
}
.sections > :deep(*) {
  padding: 10px 14px;
}
.sections > :deep(* + *),
footer {
  border-top: 1px solid var(--line);
}
footer {
  padding: 10px 14px;
}
footer > :deep(*) {
  flex: 1;
}
</style>
