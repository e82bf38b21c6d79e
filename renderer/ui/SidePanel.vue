<template>
  <aside class="column">
    <div class="sections"><slot /></div>
    <footer class="row"><slot name="actions" /></footer>
  </aside>
</template>

<style scoped>
aside {
  flex: none;
  width: clamp(300px, 19vw, 360px);
  border-left: 1px solid var(--line);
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
