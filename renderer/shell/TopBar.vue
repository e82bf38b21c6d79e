<script setup lang="ts">
import { computed } from 'vue'
import logo from '../../assets/icon.svg'
import { isPending } from '../../electron/shared/job-kinds'
import { desktop } from '../desktop'
import { usePickers } from '../files/use-pickers'
import HelpMenu from '../help/HelpMenu.vue'
import PacsButtons from '../pacs/PacsButtons.vue'
import ReceivingButton from '../receiving/ReceivingButton.vue'
import SpectrumDialog from '../spectrum/SpectrumDialog.vue'
import { useDialogs } from '../stores/dialogs'
import { PAGES, useSession } from '../stores/session'
import AppIcon from '../ui/AppIcon.vue'

const session = useSession()
const dialogs = useDialogs()
const { openScans } = usePickers()
const pending = computed(() => session.jobs.filter(isPending).length)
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
    <button class="button quiet" @click="session.selectedId = PAGES.start"><AppIcon name="scan" />Examples</button>
    <button
      class="button quiet"
      @click="dialogs.ask(SpectrumDialog, { title: 'Spectra and scanner presets', action: 'Done', presetsOnly: true })"
    >
      <AppIcon name="spectrum" />Spectra
    </button>
    <button class="button quiet" @click="session.selectedId = PAGES.calibrate">
      <AppIcon name="crosshair" />Calibrate scanner
    </button>
    <button class="button quiet" @click="session.selectedId = PAGES.water"><AppIcon name="water" />Water check</button>
    <button class="button quiet" title="Ctrl+J" @click="session.selectedId = PAGES.jobs">
      <AppIcon name="waiting" />Jobs <span v-if="pending > 0" class="badge busy">{{ pending }}</span>
    </button>
    <PacsButtons />
    <ReceivingButton />
    <HelpMenu v-if="!desktop" />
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
  width: calc(var(--list-width) - 22px);
}
.busy {
  background: var(--accent-wash);
  color: var(--accent);
}
@media (width < 1650px) {
  header {
    gap: 2px;
    padding: 0 8px;
    white-space: nowrap;
  }
  .brand {
    width: auto;
    margin-right: 8px;
  }
  header > small {
    font-size: 11px;
    line-height: 1.2;
    text-align: right;
    white-space: normal;
  }
}
@media (width < 1500px) {
  header :deep(.button > svg) {
    display: none;
  }
}
@media (width < 1250px) {
  .brand {
    margin: 0;
  }
  .brand > :not(img) {
    display: none;
  }
}
@media (width < 1100px) {
  header {
    gap: 0;
    font-size: 12px;
  }
  header :deep(.button) {
    gap: 3px;
    padding: 0 4px;
  }
}
strong {
  font-size: 15px;
  letter-spacing: 0.02em;
}
</style>
