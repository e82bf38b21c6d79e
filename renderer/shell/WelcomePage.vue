<script setup lang="ts">
import { desktop } from '../desktop'
import { usePickers } from '../files/use-pickers'
import { usePacs } from '../pacs/pacs-store'
import { useSession } from '../stores/session'
import AppIcon from '../ui/AppIcon.vue'

const session = useSession()
const pacs = usePacs()
const { openScans } = usePickers()
</script>

<template>
  <div class="page">
    <div class="content stack">
      <section class="open centred">
        <AppIcon name="scan" class="emblem" />
        <h1>Drop a scan’s folder or files here</h1>
        <p class="muted">DICOM images, a scanner’s raw projections, or PET sinograms.</p>
        <div class="row">
          <button class="button primary large" @click="openScans('scan-file')">
            <AppIcon name="file" />Open a scan…
          </button>
          <button v-if="desktop" class="button large" @click="openScans('scan-folder')">
            <AppIcon name="folder" />Open a folder…
          </button>
          <button class="button large" @click="pacs.show('search')"><AppIcon name="archive" />Search a PACS</button>
        </div>
      </section>
      <div class="row">
        <h2>Or try an example</h2>
        <span class="badge">Simulated</span>
      </div>
      <div class="cards">
        <button
          v-for="{ name, title, summary } in session.about?.phantoms"
          :key="name"
          class="card box padded"
          @click="session.open(`phantom:${name}`)"
        >
          <strong>{{ title }}</strong>
          <small>{{ summary }}</small>
        </button>
      </div>
    </div>
  </div>
</template>

<style scoped>
.page {
  display: flex;
}
.content {
  width: min(1080px, 100%);
  margin: auto;
}
.open {
  margin-bottom: 18px;
  padding: 32px;
  border: 1px dashed var(--line-strong);
  border-radius: 8px;
  text-align: center;
}
.open .emblem {
  width: 48px;
  height: 48px;
  color: var(--accent);
  stroke-width: 0.7;
}

.cards {
  display: grid;
  grid-template-columns: repeat(auto-fill, minmax(250px, 1fr));
  gap: 8px;
}

.card {
  display: grid;
  align-content: start;
  gap: 3px;
}

.card:hover {
  border-color: var(--line-strong);
  background: var(--raised);
}
</style>
