<script setup lang="ts">
import { desktop } from '../desktop'
import { usePickers } from '../files/use-pickers'
import { useSession } from '../stores/session'
import AppIcon from '../ui/AppIcon.vue'

const session = useSession()
const { openScans } = usePickers()
</script>

<template>
  <div class="page">
    <div class="content stack">
      <section class="open centred">
        <AppIcon name="scan" class="emblem" />
        <h1>Open a scan to reconstruct</h1>
        <p class="muted">
          A scan.json with its projections, a Helsinki MAT file or a Data Exchange HDF5 file.
          <template v-if="desktop">You can also drop it on this window.</template>
        </p>
        <button class="button primary large" @click="openScans('scan-file')">
          <AppIcon name="folder" />Open a scan…
        </button>
      </section>
      <div class="row">
        <h2>Or try a built-in phantom</h2>
        <span class="badge">Simulated</span>
      </div>
      <div class="cards">
        <button
          v-for="{ name, title, summary } in session.about?.phantoms"
          :key="name"
          class="card"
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
  flex: 1;
  padding: 24px;
  overflow-y: auto;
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
</style>
