<script setup lang="ts">
import { computed } from 'vue'
import { FIGURE_NAMES, type WaterCheck } from '../../core/data/review/water-limits'
import { figureRows, techniqueText, verdictText } from '../../electron/shared/water-check'
import { factsOf } from '../../electron/shared/wording'
import type { ShownCheck } from '../../electron/workers/tasks/check-water'
import FactList from '../ui/FactList.vue'
import MessageNote from '../ui/MessageNote.vue'
import PhantomImage from './PhantomImage.vue'
import TrendPlot from './TrendPlot.vue'

/** A check with its scanner's trend, on the screen and on paper. */
const { check, history } = defineProps<{ check?: WaterCheck; fresh?: ShownCheck; history: readonly WaterCheck[] }>()

const PLOTTED = 90

const latest = computed(() => check ?? history.at(-1))
const trend = computed(() =>
  history
    .filter(({ technique, scanned }) => technique === latest.value?.technique && scanned <= latest.value.scanned)
    .slice(-PLOTTED),
)
const facts = (one: WaterCheck) =>
  factsOf({ Scanner: one.scanner, Scanned: one.scanned, Series: one.series, Technique: techniqueText(one) })
</script>

<template>
  <div class="record" :class="{ pictured: fresh }">
    <PhantomImage v-if="check && fresh" :image="fresh.image" :water-hu="check.waterHu" />
    <div v-if="check" class="stack">
      <MessageNote class="verdict" :kind="check.passed ? 'done' : 'error'" :text="verdictText(check)" />
      <table aria-label="Figures">
        <thead>
          <tr>
            <th v-for="title in ['Figure', 'Measured', 'Limit', 'Result']" :key="title">{{ title }}</th>
          </tr>
        </thead>
        <tbody>
          <tr v-for="{ label, value, limit, verdict } in figureRows(check)" :key="label">
            <td>{{ label }}</td>
            <td>
              <strong>{{ value }}</strong>
            </td>
            <td>{{ limit }}</td>
            <td :class="verdict === 'Fail' ? 'danger' : 'good'">{{ verdict }}</td>
          </tr>
        </tbody>
      </table>
      <FactList :facts="facts(check)" />
      <MessageNote v-for="text in fresh?.warnings" :key="text" kind="warning" :text />
    </div>
    <section v-if="trend.length > 0" class="trend stack">
      <p class="muted">Trend of {{ latest?.scanner }}{{ latest?.technique ? ` at ${latest.technique}` : '' }}</p>
      <div class="plots">
        <TrendPlot v-for="name in FIGURE_NAMES" :key="name" :checks="trend" :name :shown-id="check?.id" />
      </div>
    </section>
  </div>
</template>

<style scoped>
.record {
  display: grid;
  gap: 16px 24px;
  align-items: start;
}
.pictured {
  grid-template-columns: minmax(200px, min(42%, 52vh)) minmax(0, 1fr);
}
.trend {
  grid-column: 1 / -1;
}
.plots {
  display: grid;
  grid-template-columns: repeat(3, minmax(0, 1fr));
  gap: 16px;
}
.verdict {
  font-size: 15px;
}
table {
  border-collapse: collapse;
}
th {
  color: var(--muted);
  font-weight: 400;
  text-align: left;
}
th,
td {
  padding: 5px 8px 5px 0;
  border-bottom: 1px solid var(--line);
}
.good {
  color: var(--good);
}
</style>
