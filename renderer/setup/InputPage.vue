<script setup lang="ts">
import type { Input } from '../../electron/session/state'
import { usePickers } from '../files/use-pickers'
import { useSession } from '../stores/session'
import MessageNote from '../ui/MessageNote.vue'
import ScanPage from './ScanPage.vue'

defineProps<{ input: Input }>()

const session = useSession()
const { openScans } = usePickers()
</script>

<template>
  <ScanPage v-if="input.scan" :input :scan="input.scan" />
  <div v-else-if="input.error" class="centred">
    <h1>{{ input.name }} could not be opened</h1>
    <MessageNote kind="error" :text="input.error" />
    <div class="row">
      <button class="button" @click="session.open(input.source)">Try again</button>
      <button class="button primary" @click="openScans('scan-file')">Open another…</button>
    </div>
  </div>
  <div v-else class="centred">
    <span class="spinner" />
    <p class="muted">Opening {{ input.name }}…</p>
  </div>
</template>
