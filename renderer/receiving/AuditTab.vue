<script setup lang="ts">
import { onMounted, shallowRef } from 'vue'
import type { AuditLine } from '../../electron/receiving/audit'
import { joined } from '../../electron/shared/wording'
import { api, json } from '../api'
import { formatMoment } from '../format'

defineProps<{ folder: string }>()

/** They have columns of their own, or are of use only to a program. */
const APART = ['format', 'time', 'event', 'id', 'patientId', 'description', 'studyUid', 'seriesUid']

const lines = shallowRef<AuditLine[]>([])
const load = async () => void (lines.value = (await json<unknown>(api.receiving.audit.$get())) as AuditLine[])
onMounted(load)

const details = (line: AuditLine) =>
  joined(...Object.entries(line).map(([key, value]) => !APART.includes(key) && `${key}: ${[value].flat().join('; ')}`))
</script>

<template>
  <div class="row">
    <p class="muted grow">These are the latest events. The whole log is in {{ folder }}.</p>
    <button class="button" @click="load">Refresh</button>
  </div>
  <table v-if="lines.length > 0" class="box" aria-label="Audit log">
    <thead>
      <tr>
        <th v-for="title in ['Time', 'Event', 'Patient ID', 'Series', 'Details']" :key="title">{{ title }}</th>
      </tr>
    </thead>
    <tbody>
      <tr v-for="(line, place) in lines" :key="place">
        <td class="whole">{{ formatMoment(String(line.time)) }}</td>
        <td class="whole">{{ line.event }}</td>
        <td>{{ line.patientId }}</td>
        <td>{{ line.description }}</td>
        <td class="muted details">{{ details(line) }}</td>
      </tr>
    </tbody>
  </table>
</template>

<style scoped>
p,
.details {
  overflow-wrap: anywhere;
}
table {
  border-spacing: 0;
  font-size: 12px;
}
th,
td {
  padding: 4px 8px;
  text-align: left;
  vertical-align: top;
}
td {
  border-top: 1px solid var(--line);
}
th,
.whole {
  white-space: nowrap;
}
</style>
