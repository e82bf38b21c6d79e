<script setup lang="ts">
import { computed, ref, shallowRef } from 'vue'
import {
  deviceLine,
  OUTCOMES,
  reportText,
  SPEED_UNIT,
  speedRows,
  systemFacts,
  type ComputerReport,
} from '../../electron/shared/computer'
import { isPending } from '../../electron/shared/job-kinds'
import { api, json } from '../api'
import { download } from '../files/download'
import { useSession } from '../stores/session'
import AppIcon from '../ui/AppIcon.vue'
import FactList from '../ui/FactList.vue'
import MessageNote from '../ui/MessageNote.vue'
import { useAttempt } from '../ui/use-attempt'

const ICONS = { passed: 'done', limited: 'warning', failed: 'error' } as const

const session = useSession()
const { busy, error, attempt } = useAttempt()
const report = shallowRef<ComputerReport>()
const sharedWithJob = ref(false)
const willTryCard = ref(false)
const speed = computed(() => speedRows(report.value?.speed ?? []))
const lowered = computed(() => ['usual', 'none'].includes(report.value?.graphics?.mode ?? ''))

function check() {
  sharedWithJob.value = session.jobs.some(isPending)
  const device = session.preferences.device ?? 'auto'
  return attempt(
    () => json<unknown>(api.computer.check.$post({ json: { device } })),
    (found) => (report.value = found as ComputerReport),
  )
}

function useAutomatic() {
  session.preferences.device = 'auto'
  return check()
}

const tryCard = () =>
  attempt(
    () => api.computer['try-card'].$post(),
    () => (willTryCard.value = true),
  )
const save = () => report.value && download(`${reportText(report.value)}\n`, 'sinoptic-computer', 'txt')

void check()
</script>

<template>
  <div class="page">
    <div class="stack sheet">
      <div class="row wrap">
        <h1 class="grow">This computer</h1>
        <small v-if="report">The report holds no patient data, user names or folders.</small>
        <button class="button" :disabled="!report || busy" @click="save">Save the report…</button>
        <button class="button" :disabled="busy" @click="check">Check again</button>
      </div>
      <p v-if="busy" class="row"><span class="spinner" />Checking and timing this computer. It takes some seconds…</p>
      <MessageNote v-if="error" kind="error" :text="error" />
      <template v-if="report">
        <section class="box padded stack" aria-label="Device">
          <strong class="device">{{ deviceLine(report.device) }}</strong>
          <p>{{ report.device.why }}</p>
          <MessageNote v-if="willTryCard" kind="done" text="Close Sinoptic and start it again to try the card." />
          <div v-else-if="lowered || report.device.asked !== 'auto'" class="row">
            <button v-if="lowered" class="button" :disabled="busy" @click="tryCard">Try the card again</button>
            <button v-if="report.device.asked !== 'auto'" class="button" :disabled="busy" @click="useAutomatic">
              Choose the device automatically
            </button>
          </div>
        </section>
        <section class="box padded stack">
          <h2>Self-check</h2>
          <table class="checks">
            <tbody>
              <tr v-for="{ name, outcome, detail } in report.checks" :key="name">
                <th>{{ name }}</th>
                <td :class="outcome">
                  <span class="row"><AppIcon :name="ICONS[outcome]" />{{ OUTCOMES[outcome] }}</span>
                </td>
                <td class="muted">{{ detail }}</td>
              </tr>
            </tbody>
          </table>
        </section>
        <div class="pair">
          <section class="box padded stack">
            <h2>Speed</h2>
            <table>
              <tbody>
                <tr v-for="(row, index) in speed" :key="index" :class="{ muted: index === 0 }">
                  <td v-for="(cell, column) in row" :key="column">{{ cell }}</td>
                </tr>
              </tbody>
            </table>
            <small>{{ SPEED_UNIT }}</small>
            <MessageNote v-if="sharedWithJob" kind="warning" text="A job was running, so these figures are too low." />
          </section>
          <section class="box padded stack">
            <h2>System</h2>
            <FactList :facts="systemFacts(report)" />
          </section>
        </div>
      </template>
    </div>
  </div>
</template>

<style scoped>
.sheet {
  max-width: 1100px;
}
.device {
  font-size: 15px;
}
.pair {
  display: grid;
  grid-template-columns: repeat(auto-fit, minmax(340px, 1fr));
  gap: 10px;
}
table {
  border-collapse: collapse;
}
th,
td {
  padding: 2px 20px 2px 0;
  font-weight: normal;
  text-align: left;
  vertical-align: top;
  white-space: nowrap;
}
.checks td:last-child {
  width: 100%;
  padding-right: 0;
  white-space: normal;
  overflow-wrap: anywhere;
}
.passed {
  color: var(--good);
}
.limited {
  color: var(--warning);
}
.failed {
  color: var(--danger);
}
</style>
