<script setup lang="ts">
import type { Input, ScanDescription } from '../../electron/session/state'
import SpectrumButtons from '../spectrum/SpectrumButtons.vue'
import FactList from '../ui/FactList.vue'
import MessageNote from '../ui/MessageNote.vue'
import MethodChoice from './MethodChoice.vue'
import SettingsPanel from './SettingsPanel.vue'
import { useSetup } from './use-setup'

const props = defineProps<{ input: Input; scan: ScanDescription }>()

const { draft, method } = useSetup(props.input.id, () => props.scan)
</script>

<template>
  <div class="page grow stack">
    <header>
      <div class="row">
        <h1>{{ scan.name }}</h1>
        <span v-if="scan.simulated" class="badge">Simulated</span>
      </div>
      <p class="muted clipped" :title="input.source">{{ input.source }}</p>
    </header>
    <section class="stack">
      <h2>{{ scan.series ? 'Series' : 'Scan' }}</h2>
      <FactList class="facts" :facts="scan.facts" />
      <SpectrumButtons :input-id="input.id" :beams="scan.beams" />
      <MessageNote v-for="text in scan.warnings" :key="text" kind="warning" :text />
    </section>
    <MethodChoice :methods="scan.methods" :chosen="method?.name" @choose="draft.method = $event" />
  </div>
  <SettingsPanel :input-id="input.id" :scan />
</template>

<style scoped>
.page {
  gap: 20px;
  padding: 18px 24px;
  overflow-y: auto;
}
.facts {
  padding: 12px 14px;
  border: 1px solid var(--line);
  border-radius: var(--radius);
  background: var(--panel);
}
</style>
