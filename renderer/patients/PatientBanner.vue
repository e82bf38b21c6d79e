<script setup lang="ts">
import type { Person } from '../../core/data/result/person'
import { detailsLine, nameLine } from '../../electron/shared/identity'
import MarkBadges from './MarkBadges.vue'

defineProps<{ patient: Person; flags?: readonly { label: string; sentence: string }[] }>()
</script>

<template>
  <span class="patient" data-testid="patient">
    <span class="name"
      ><b>{{ nameLine(patient) }}</b
      ><MarkBadges :marks="flags"
    /></span>
    <!-- It wraps and is never cut: the end of an ID may be all that differs. -->
    <span class="details">
      <span v-for="(part, place) in detailsLine(patient).split(/ · (?=born)/)" :key="place"
        >{{ place ? ' · ' : '' }}<span>{{ part }}</span></span
      >
    </span>
  </span>
</template>

<style scoped>
.patient {
  display: grid;
  overflow-wrap: anywhere;
}
.name {
  display: flex;
  flex-wrap: wrap;
  align-items: center;
  gap: 0 6px;
}
b {
  font-weight: 600;
}
.details {
  font-size: min(1em, 12px);
  font-weight: 400;
}
.details > span > span {
  display: inline-block;
}
</style>
