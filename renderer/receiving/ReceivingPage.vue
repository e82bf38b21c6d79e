<script setup lang="ts">
import { computed, onMounted, onUnmounted } from 'vue'
import MessageNote from '../ui/MessageNote.vue'
import { useAttempt } from '../ui/use-attempt'
import AuditTab from './AuditTab.vue'
import { TABS, useReceiving } from './receiving-store'
import RulesTab from './RulesTab.vue'
import SeriesTab from './SeriesTab.vue'
import SetUpTab from './SetUpTab.vue'

const LOOK_EVERY_MS = 1000

const receiving = useReceiving()
const { busy, error, attempt } = useAttempt()

let shown = true
onUnmounted(() => (shown = false))
onMounted(async () => {
  await receiving.load()
  while (shown) {
    await new Promise((resolve) => setTimeout(resolve, LOOK_EVERY_MS))
    // A back end that has gone is reported elsewhere.
    await receiving.load().catch(() => undefined)
  }
})

const view = computed(() => receiving.view)
const status = computed(() => {
  const { running, settings } = view.value ?? {}
  if (running === 'elsewhere') return 'On, in another Sinoptic on this computer'
  if (!running || !settings) return 'Off'
  const { ae, bind, port, tls } = settings
  const where = bind === '127.0.0.1' ? 'this computer only' : bind === '0.0.0.0' ? 'every address' : bind
  return `On as ${ae}, port ${port}${tls ? ' with TLS' : ''}, ${where}`
})
</script>

<template>
  <div class="page stack">
    <div class="row wrap">
      <h1>Receiving</h1>
      <div class="row" role="tablist">
        <button
          v-for="tab in TABS"
          :key="tab"
          role="tab"
          :aria-selected="receiving.tab === tab"
          @click="receiving.tab = tab"
        >
          {{ tab }}
        </button>
      </div>
      <div v-if="view" class="switch row">
        <span :class="view.running ? 'on' : 'muted'" data-testid="node-status">{{ status }}</span>
        <button
          v-if="view.settings && (view.running !== 'elsewhere' || view.settings.on)"
          class="button"
          :class="{ primary: !view.settings.on }"
          :disabled="busy"
          @click="attempt(() => receiving.configure({ on: !view!.settings!.on }))"
        >
          {{ view.settings.on ? 'Turn off' : 'Turn on' }}
        </button>
      </div>
    </div>
    <MessageNote v-if="error" kind="error" :text="error" />
    <template v-if="view">
      <MessageNote v-for="text in view.troubles" :key="text" kind="warning" :text />
      <SeriesTab v-if="receiving.tab === 'Series'" :view />
      <AuditTab v-else-if="receiving.tab === 'Log'" :folder="view.auditFolder" />
      <template v-else-if="view.rules && view.settings">
        <RulesTab v-if="receiving.tab === 'Rules'" :rules="view.rules.rules" :series="view.series" />
        <SetUpTab v-else :view :rules="view.rules" :settings="view.settings" />
      </template>
    </template>
  </div>
</template>

<style scoped>
.page {
  gap: 12px;
  padding-inline: max(24px, 50% - 560px);
}
h1 {
  margin-right: 20px;
}
.switch {
  margin-left: auto;
}
.on {
  color: var(--good);
}
</style>
