<template>
  <div class="strip row wrap" role="toolbar"><slot /></div>
</template>

<style scoped>
.strip {
  gap: 4px 6px;
  padding: 4px 8px;
  border: solid var(--line);
  border-width: 0 0 1px;
  background: var(--panel);
}
.strip:last-child {
  border-width: 1px 0 0;
}
.strip :deep(.group) {
  display: flex;
  padding-right: 6px;
  border-right: 1px solid var(--line);
}
.strip :deep(select) {
  width: auto;
  max-width: 190px;
  padding: 0 3px;
}
</style>
