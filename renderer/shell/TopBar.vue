<script setup lang="ts">
import logo from '../../assets/icon.svg'
import { desktop } from '../desktop'
import { usePickers } from '../files/use-pickers'
import PacsButtons from '../pacs/PacsButtons.vue'
import SpectrumDialog from '../spectrum/SpectrumDialog.vue'
import { useDialogs } from '../stores/dialogs'
import { useSession } from '../stores/session'
import AppIcon from '../ui/AppIcon.vue'

const session = useSession()
const dialogs = useDialogs()
const { openScans } = usePickers()
</script>

<template>
  <header class="row">
    <div class="brand row">
      <img :src="logo" alt="" width="24" height="24" />
      <strong>Sinoptic</strong>
      <small>{{ session.about?.version }}</small>
    </div>
    <button class="button quiet" @click="openScans('scan-file')"><AppIcon name="file" />Open…</button>
    <button v-if="desktop" class="button quiet" @click="openScans('scan-folder')">
      <AppIcon name="folder" />Open folder…
    </button>
    <button class="button quiet" @click="session.selectedId = undefined"><AppIcon name="scan" />Phantoms</button>
    <button
      class="button quiet"
      @click="dialogs.ask(SpectrumDialog, { title: 'Spectra and scanner presets', action: 'Done' })"
    >
      <AppIcon name="spectrum" />Spectra
    </button>
    <PacsButtons />
    <span class="grow" />
    <small>Not a certified medical device</small>
  </header>
</template>

<style scoped>
header {
  flex: none;
  height: 42px;
  padding: 0 14px;
  border-bottom: 1px solid var(--line);
  background: var(--panel);
}
.brand {
  width: 236px;
}
strong {
  font-size: 15px;
  letter-spacing: 0.02em;
}
</style>
