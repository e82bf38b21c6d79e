<script setup lang="ts">
import { computed } from 'vue'
import { extremes, range } from '../../core/base/numbers'
import type { Stage } from '../../core/physics/beam-spectrum'

const { stages } = defineProps<{ stages: readonly Stage[] }>()

const [WIDTH, HEIGHT, AXIS] = [520, 250, 22]
const COLOURS = ['#8b97a6', '#e8b04b', '#7ed08a', '#c792ea', '#f08c7a']

const plot = computed(() => {
  const top = stages[0].energies.at(-1)! * 1.03
  // Scaled to the filtered beam: a bare tube's softest photons would flatten all the rest.
  const tallest = 1.7 * extremes(stages.at(-1)!.fluence)[1]
  const step = top > 160 ? 50 : top > 60 ? 20 : 5
  const x = (keV: number) => (WIDTH * keV) / top
  const lines = stages.map(({ label, energies, fluence }, index) => ({
    label: index === 0 ? label : `After ${label}`,
    colour: index === stages.length - 1 ? 'var(--accent)' : COLOURS[index % COLOURS.length],
    points: Array.from(
      energies,
      (keV, bin) => `${x(keV).toFixed(1)},${(HEIGHT * (1 - Math.min(fluence[bin] / tallest, 2))).toFixed(1)}`,
    ).join(' '),
  }))
  return {
    lines,
    ticks: range(Math.floor((0.92 * top) / step)).map((k) => ({ keV: (k + 1) * step, x: x((k + 1) * step) })),
  }
})
</script>

<template>
  <figure>
    <svg :viewBox="`0 0 ${WIDTH} ${HEIGHT + AXIS}`" role="img" aria-label="Photons against energy">
      <g v-for="{ keV, x } in plot.ticks" :key="keV">
        <line :x1="x" :x2="x" y1="0" :y2="HEIGHT" />
        <text :x :y="HEIGHT + 16" text-anchor="middle">{{ keV }}</text>
      </g>
      <line x1="0" :x2="WIDTH" :y1="HEIGHT" :y2="HEIGHT" />
      <text :x="WIDTH - 4" :y="HEIGHT + 16" text-anchor="end">keV</text>
      <text :x="WIDTH - 4" y="16" text-anchor="end">Photons</text>
      <polyline v-for="({ colour, points }, index) in plot.lines" :key="index" :points :style="{ stroke: colour }" />
    </svg>
    <figcaption class="row wrap">
      <small v-for="({ label, colour }, index) in plot.lines" :key="index" :style="{ color: colour }"
        >— {{ label }}</small
      >
    </figcaption>
  </figure>
</template>

<style scoped>
svg {
  display: block;
  width: 100%;
  border-radius: var(--radius);
  background: var(--page);
}
line {
  stroke: var(--line);
}
text {
  fill: var(--muted);
  font-size: 11px;
}
polyline {
  fill: none;
  stroke-width: 1.5;
}
figcaption {
  margin-top: 6px;
}
</style>
