<script setup lang="ts" generic="Match extends Person">
import { computed } from 'vue'
import { groupBy } from '../../core/base/group-by'
import { plainText, type Person } from '../../core/data/result/person'
import { nameLine, patientLine } from '../../electron/shared/identity'
import { dicomDate } from '../../electron/shared/wording'
import MarkBadges from '../patients/MarkBadges.vue'
import { flagsAmong } from '../patients/patients-store'

/** The slot gives a row's cells under `headings`, which follow the patient's. */
const { matches } = defineProps<{ matches: readonly Match[]; label: string; headings: readonly string[] }>()
const selected = defineModel<Match>()

const flags = computed(() => {
  const people = [...new Map(matches.map((match) => [patientLine(match), match])).values()]
  const ofName = groupBy(people, ({ patientName }) => plainText(patientName).replaceAll(/[\s^]/g, ''))
  const ofId = groupBy(people, ({ patientId }) => patientId)
  const alike = [...ofName.values(), ...ofId.values()].filter(({ length }) => length > 1).flat()
  return matches.map((match) => flagsAmong(match, [...new Set(alike)]))
})
</script>

<template>
  <div class="matches box">
    <table :aria-label="label">
      <thead>
        <tr>
          <th v-for="heading in ['Patient', 'ID', 'Born', 'Sex', ...headings]" :key="heading">{{ heading }}</th>
        </tr>
      </thead>
      <tbody>
        <tr
          v-for="(match, index) in matches"
          :key="index"
          :class="{ selected: match === selected }"
          @click="selected = match"
        >
          <td>
            <button type="button" :aria-pressed="match === selected">{{ nameLine(match) }}</button>
            <MarkBadges :marks="flags[index]" />
          </td>
          <td>{{ match.patientId }}</td>
          <td class="date">{{ dicomDate(match.birthDate) }}</td>
          <td>{{ match.sex }}</td>
          <slot :match />
        </tr>
      </tbody>
    </table>
  </div>
</template>

<style scoped>
.matches {
  max-height: 34vh;
  overflow: auto;
}
table {
  width: 100%;
  border-spacing: 0;
}
th,
table :deep(td) {
  padding: 5px 8px;
  text-align: left;
}
th {
  position: sticky;
  top: 0;
  background: var(--raised);
  color: var(--muted);
  font-weight: 400;
}
table :deep(.date) {
  white-space: nowrap;
}
tbody tr:hover {
  background: var(--hover);
  cursor: pointer;
}
tbody tr.selected {
  background: var(--accent-wash);
}
</style>
