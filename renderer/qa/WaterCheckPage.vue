<script setup lang="ts">
import { computed, reactive } from 'vue'
import { joined } from '../../electron/shared/wording'
import { desktop } from '../desktop'
import { useDropHere } from '../files/use-drop'
import { usePickers } from '../files/use-pickers'
import { useDialogs } from '../stores/dialogs'
import { useSession } from '../stores/session'
import MessageNote from '../ui/MessageNote.vue'
import CheckHistory from './CheckHistory.vue'
import LimitsDialog from './LimitsDialog.vue'
import { useWaterChecks } from './use-water-checks'
import WaterRecord from './WaterRecord.vue'

const session = useSession()
const dialogs = useDialogs()
const { pick } = usePickers()
const checks = reactive(useWaterChecks())
const listed = computed(() => session.inputs.filter(({ scan }) => scan?.series && scan.modality === 'CT'))
const record = computed(() => ({ check: checks.shown, fresh: checks.fresh, history: checks.history }))

useDropHere('Drop the water phantom’s images to check them', checks.check)

async function choose() {
  const sources = await pick(desktop ? 'scan-folder' : 'scan-file')
  if (sources.length > 0) await checks.check({ sources })
}

function chooseListed({ target }: Event) {
  const menu = target as HTMLSelectElement
  void checks.check({ inputId: menu.value })
  menu.value = ''
}

const editLimits = async () => (await dialogs.ask(LimitsDialog, { check: checks.shown })) && checks.reload()
const print = () => window.print()
</script>

<template>
  <div class="page">
    <div class="stack sheet">
      <div class="row wrap">
        <h1 class="grow">Water check</h1>
        <button class="button" :class="{ primary: !checks.shown }" @click="choose">Choose the images…</button>
        <select v-if="listed.length > 0" aria-label="Check a listed series" @change="chooseListed">
          <option value="">Check a listed series…</option>
          <option v-for="{ id, name, scan } in listed" :key="id" :value="id">
            {{ joined(scan?.series?.patient, scan?.series?.study, name) }}
          </option>
        </select>
        <button class="button" @click="editLimits">Limits…</button>
        <button class="button" :disabled="!checks.shown" @click="print">Print…</button>
      </div>
      <p v-if="checks.checking.busy" class="row"><span class="spinner" />Looking for the phantom…</p>
      <MessageNote v-if="checks.checking.error" kind="error" :text="checks.checking.error" />
      <MessageNote v-if="checks.loading.error" kind="error" :text="checks.loading.error" />
      <p v-if="!checks.shown && !checks.checking.busy" class="target muted">
        Drop the water phantom’s images here. The phantom is found and measured, and the check is recorded.
      </p>
      <div v-if="checks.shown && checks.measured.length > 1" class="row wrap">
        <button
          v-for="{ check } in checks.measured"
          :key="check.id"
          class="button"
          :aria-pressed="check.id === checks.shownId"
          @click="checks.shownId = check.id"
        >
          {{ joined(check.series, check.passed ? 'Pass' : 'Fail') }}
        </button>
      </div>
      <WaterRecord v-bind="record" />
      <MessageNote v-for="text in checks.refusals" :key="text" kind="warning" :text />
      <template v-if="checks.history.length > 0">
        <div class="row">
          <h2>Recorded checks</h2>
          <select v-model="checks.scanner" class="scanner" aria-label="Scanner">
            <option v-for="name in checks.scanners" :key="name">{{ name }}</option>
          </select>
        </div>
        <CheckHistory v-model="checks.shownId" :history="checks.history" />
      </template>
    </div>
    <Teleport v-if="checks.shown" to="body">
      <article class="paper">
        <h1>Water check</h1>
        <WaterRecord v-bind="record" />
        <p class="signature">Checked by, date and signature</p>
        <small
          >Measured by Sinoptic {{ session.about?.version }}, which has no certification as a medical device.</small
        >
      </article>
    </Teleport>
  </div>
</template>

<style scoped>
.sheet {
  max-width: 1240px;
  gap: 14px;
}
.sheet select {
  width: 190px;
}
.sheet .scanner {
  width: auto;
}
.target {
  padding: 40px 20px;
  border: 1px dashed var(--line-strong);
  border-radius: var(--radius);
  text-align: center;
}
.paper {
  display: none;
}
.signature {
  margin-top: 60px;
  border-top: 1px solid;
}
</style>

<style>
@media print {
  :root:has(.paper) {
    --page: #fff;
    --panel: #fff;
    --text: #000;
    --muted: #444;
    --line: #bbb;
    --line-strong: #999;
    --accent: #1b6fae;
    --good: #0a6b3d;
    --warning: #8a5a00;
    --danger: #b3261e;
    color-scheme: light;
  }
  :root:has(.paper) #app {
    display: none;
  }
  :root body > .paper {
    display: grid;
    gap: 16px;
  }
}
</style>
