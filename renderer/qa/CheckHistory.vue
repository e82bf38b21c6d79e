<script setup lang="ts">
import type { WaterCheck } from '../../core/data/review/water-limits'
import { figureRows, FIGURE_TITLES, techniqueText } from '../../electron/shared/water-check'

defineProps<{ history: readonly WaterCheck[] }>()
const shownId = defineModel<string>()
</script>

<template>
  <div class="box history">
    <table aria-label="Recorded checks">
      <thead>
        <tr class="muted">
          <th v-for="title in ['Scanned', 'Technique', ...Object.values(FIGURE_TITLES), 'Result']" :key="title">
            {{ title }}
          </th>
        </tr>
      </thead>
      <tbody>
        <tr v-for="check in [...history].reverse()" :key="check.id" :aria-current="check.id === shownId">
          <td>
            <button class="link" @click="shownId = check.id">{{ check.scanned }}</button>
          </td>
          <td>{{ techniqueText(check) }}</td>
          <td
            v-for="{ label, value, verdict } in figureRows(check)"
            :key="label"
            :class="{ danger: verdict === 'Fail' }"
          >
            {{ value }}
          </td>
          <td :class="{ danger: !check.passed }">{{ check.passed ? 'Pass' : 'Fail' }}</td>
        </tr>
      </tbody>
    </table>
  </div>
</template>

<style scoped>
.history {
  max-height: 300px;
  overflow-y: auto;
}
table {
  width: 100%;
  border-collapse: collapse;
}
th,
td {
  padding: 4px 10px;
  font-weight: 400;
  text-align: left;
}
[aria-current='true'] {
  background: var(--accent-wash);
}
</style>
