<script setup lang="ts">
import { ref } from 'vue'
import { HELP_FILES } from '../../electron/shared/help'
import { PAGES, useSession } from '../stores/session'

const session = useSession()
const open = ref(false)

function closeIfLeft({ currentTarget, relatedTarget }: FocusEvent) {
  if (!(currentTarget as Node).contains(relatedTarget as Node | null)) open.value = false
}
</script>

<!-- A browser has no menu bar of ours. -->
<template>
  <div class="help" @focusout="closeIfLeft" @keydown.esc="open = false">
    <button class="button quiet" :aria-expanded="open" @click="open = !open">Help</button>
    <div v-if="open" class="box column" @mousedown.prevent @click="open = false">
      <a :href="`/help/${HELP_FILES.manual}`" target="_blank">Manual</a>
      <button @click="session.selectedId = PAGES.computer">This computer</button>
      <a :href="`/help/${HELP_FILES.notices}`" target="_blank">Third-party notices</a>
      <a :href="`/help/${HELP_FILES.materials}`" download>Save the bill of materials</a>
    </div>
  </div>
</template>

<style scoped>
.help {
  position: relative;
}
.box {
  position: absolute;
  z-index: 20;
  right: 0;
  padding: 4px 0;
  border-color: var(--line-strong);
  box-shadow: 0 8px 24px #000a;
  white-space: nowrap;
}
.box > * {
  padding: 5px 14px;
  color: inherit;
  text-decoration: none;
}
.box > :hover {
  background: var(--hover);
}
</style>
