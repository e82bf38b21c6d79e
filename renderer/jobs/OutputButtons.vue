<script setup lang="ts">
import type { Job } from '../../electron/shared/state'
import SendDialog from '../pacs/SendDialog.vue'
import { useDialogs } from '../stores/dialogs'
import AppIcon from '../ui/AppIcon.vue'
import ExportDialog from './ExportDialog.vue'

/** It is `quiet` beside another main button. */
defineProps<{ job: Job; quiet?: boolean }>()

const dialogs = useDialogs()
</script>

<template>
  <div class="row grow">
    <button class="button" title="Ctrl+E" @click="dialogs.ask(ExportDialog, { job })">
      <AppIcon name="export" />Export…
    </button>
    <button class="button" :class="{ primary: !quiet }" title="Ctrl+S" @click="dialogs.ask(SendDialog, { job })">
      <AppIcon name="send" />Send to PACS…
    </button>
  </div>
</template>

<style scoped>
.button {
  flex: 1 0 auto;
  height: 34px;
}
</style>
