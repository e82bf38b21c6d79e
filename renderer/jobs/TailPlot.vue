<script setup lang="ts">
import { computed } from 'vue'
import type { TailProfile } from '../../core/data/result/scatter'
import LinePlot from '../ui/LinePlot.vue'

const { profile } = defineProps<{ profile: TailProfile }>()

const [TAILS, SCATTER] = ['#7fd98c', '#e8bb62']

/** The plot ends at this many times the scatter's peak, or the tails would be too low to judge. */
const HEADROOM = 2

const top = computed(() => HEADROOM * Math.max(...profile.scatter) || undefined)
const others = computed(() => [
  { y: profile.measured.map((value, at) => (profile.tails[at] ? value : null)), colour: TAILS },
  { y: profile.scatter, colour: SCATTER },
])
</script>

<template>
  <section class="stack">
    <h2>Scatter fit</h2>
    <LinePlot :x="profile.offsets" :y="profile.measured" :others :top label="Counts and scatter across the patient" />
    <small>
      <span class="counts">Counts less randoms</span> in one view, by mm from the axis, with their top cut off. The
      <span :style="{ color: SCATTER }">scatter</span> should follow the <span :style="{ color: TAILS }">tails</span>
      beside the patient.
    </small>
  </section>
</template>

<style scoped>
.counts {
  color: var(--accent);
}
</style>
