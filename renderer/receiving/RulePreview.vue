<script setup lang="ts">
import { computed } from 'vue'
import type { SeriesView } from '../../electron/receiving/view'
import { nameLine } from '../../electron/shared/identity'
import { matches, ruleFor, type Rule } from '../../electron/shared/rules'
import { joined } from '../../electron/shared/wording'
import AppIcon from '../ui/AppIcon.vue'
import { factsLine, seriesTitle } from './wording'

const { when, earlier, series } = defineProps<{ when: Rule['when']; earlier: Rule[]; series: SeriesView[] }>()

/** Those that it takes come first. */
const rows = computed(() =>
  series
    .map(({ id, facts, patient }) => {
      const first = matches(when, facts) ? ruleFor(earlier, facts) : undefined
      const why = facts.own ? 'Made by Sinoptic' : first && `“${first.name}” comes first`
      return { id, facts, name: patient && nameLine(patient), why, takes: matches(when, facts) && !first }
    })
    .sort((a, b) => Number(b.takes) - Number(a.takes)),
)
const taken = computed(() => rows.value.filter(({ takes }) => takes).length)
</script>

<template>
  <section class="column">
    <p v-if="series.length === 0" class="muted">
      Send a series from the scanner, and you will see here whether this rule would take it.
    </p>
    <template v-else>
      <p role="status">It would take {{ taken }} of the {{ series.length }} series here.</p>
      <ul class="box sunken" aria-label="Series here">
        <li v-for="{ id, facts, name, why, takes } in rows" :key="id" class="row" :class="{ muted: !takes }">
          <AppIcon :name="takes ? 'done' : 'close'" :class="{ takes }" />
          <div class="grow">
            <p>{{ seriesTitle(facts) }}</p>
            <small>{{ joined(why, factsLine(facts), name) }}</small>
          </div>
        </li>
      </ul>
    </template>
  </section>
</template>

<style scoped>
section {
  gap: 3px;
}
ul {
  flex: 1 1 0;
  min-height: 0;
  overflow: hidden auto;
  overflow-wrap: anywhere;
}
li {
  padding: 4px 8px;
}
.takes {
  color: var(--good);
}
</style>
