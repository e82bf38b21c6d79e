<script setup lang="ts">
import { reactive } from 'vue'
import { fitText, savedText, waterFacts } from '../../electron/shared/calibration-wording'
import { desktop } from '../desktop'
import FactList from '../ui/FactList.vue'
import FormField from '../ui/FormField.vue'
import MessageNote from '../ui/MessageNote.vue'
import { useCalibration } from './use-calibration'

const steps = reactive(useCalibration())
const TITLES = { before: 'Before', after: 'After' }
</script>

<template>
  <div class="page calibrate">
    <div class="stack">
      <h1>Calibrate scanner</h1>
      <p class="muted">Do this once for each voltage and bowtie, and again after a change of tube.</p>
      <form class="stack" @submit.prevent="steps.calibrate">
        <h2>1. Scan a water phantom</h2>
        <p>
          Scan air, then a round water phantom with air on both sides. It may lie on the couch. Export the raw data.
        </p>
        <div class="row">
          <button type="button" class="button" :disabled="steps.fitting.busy" @click="steps.choose('scan-file')">
            Choose the scan…
          </button>
          <button
            v-if="desktop"
            type="button"
            class="button"
            :disabled="steps.fitting.busy"
            @click="steps.choose('scan-folder')"
          >
            Choose its folder…
          </button>
        </div>
        <small v-if="steps.source" class="source">{{ steps.source }}</small>
        <h2>2. Measure the beam</h2>
        <FormField v-slot="{ control }" label="Tube voltage" unit="kV">
          <input
            v-bind="control"
            v-model="steps.voltage"
            placeholder="as the scan says"
            :disabled="steps.fitting.busy"
          />
        </FormField>
        <div class="row">
          <button class="button" :class="{ primary: !steps.fit }" :disabled="!steps.source || steps.fitting.busy">
            Calibrate
          </button>
          <span v-if="steps.fitting.busy" class="spinner" />
        </div>
        <MessageNote v-if="steps.fitting.error" kind="error" :text="steps.fitting.error" />
      </form>
      <form v-if="steps.fit" class="stack" @submit.prevent="steps.save">
        <h2>3. Save it</h2>
        <div class="row">
          <input v-model="steps.name" class="grow" aria-label="Preset name" />
          <button class="button primary" :disabled="steps.saving.busy">Save preset</button>
        </div>
        <MessageNote v-if="steps.saving.error" kind="error" :text="steps.saving.error" />
        <MessageNote v-else-if="steps.saved" kind="done" :text="savedText(steps.saved, steps.fit.scanner)" />
      </form>
    </div>
    <div v-if="steps.fit" class="stack">
      <div class="pair">
        <figure v-for="(water, when) in steps.fit.water" :key="when" class="stack" :aria-label="TITLES[when]">
          <h2>{{ TITLES[when] }}</h2>
          <img :src="`data:image/png;base64,${water.picture}`" :alt="`The water phantom ${when} calibration`" />
          <FactList :facts="waterFacts(water)" />
        </figure>
      </div>
      <small v-if="steps.fit.water">
        The window is {{ steps.fit.water.after.window }} HU wide, about 0. Water should read 0 HU everywhere.
      </small>
      <p>{{ fitText(steps.fit).join(' ') }}</p>
      <MessageNote v-for="text in steps.fit.warnings" :key="text" kind="warning" :text />
    </div>
  </div>
</template>

<style scoped>
.calibrate {
  display: grid;
  grid-template-columns: 340px minmax(0, 900px);
  gap: 36px;
  align-items: start;
}
.pair {
  display: grid;
  grid-template-columns: 1fr 1fr;
  gap: 16px;
}
figure {
  margin: 0;
}
img {
  width: 100%;
}
form h2 {
  margin-top: 10px;
}
.source {
  overflow-wrap: anywhere;
}
</style>
