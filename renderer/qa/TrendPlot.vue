<script setup lang="ts">
import { computed } from 'vue'
import { extremes } from '../../core/base/numbers'
import { beyondLimits, type WaterCheck } from '../../core/data/review/water-limits'
import { FIGURE_TITLES } from '../../electron/shared/water-check'
import { formatFixed } from '../format'

/** One figure over time, between the limits of the latest check. It is drawn in SVG, so that it prints. */
const { checks, name } = defineProps<{
  checks: readonly WaterCheck[]
  name: keyof typeof FIGURE_TITLES
  shownId?: string
}>()

const [LEFT, RIGHT, TOP, BOTTOM] = [30, 290, 8, 104]

const plot = computed(() => {
  const limit = checks.at(-1)?.limits[name]
  const limits = limit === undefined ? [] : name === 'waterHu' ? [-limit, limit] : [limit]
  const [low, high] = extremes([0, ...limits, ...checks.map((check) => check[name])]).map((end) => 1.15 * end)
  const yOf = (hu: number) => BOTTOM - ((BOTTOM - TOP) * (hu - low)) / (high - low || 1)
  const times = checks.map(({ scanned }) => Date.parse(scanned.replace(' ', 'T')) || 0)
  const [first, last] = extremes(times)
  const points = checks.map((check, at) => ({
    check,
    x: LEFT + 6 + (RIGHT - LEFT - 12) * (last > first ? (times[at] - first) / (last - first) : 1),
    y: yOf(check[name]),
    failed: beyondLimits(check, check.limits).includes(name),
  }))
  const marks = [0, ...(limits.length > 0 ? limits : [Number(formatFixed(high / 1.15, 1))])]
  return { points, lines: marks.map((hu) => ({ hu, y: yOf(hu), isLimit: limits.includes(hu) })) }
})
const dayOf = (check?: WaterCheck) => check?.scanned.slice(0, 10)
</script>

<template>
  <figure>
    <figcaption>{{ FIGURE_TITLES[name] }} <small>(HU)</small></figcaption>
    <svg viewBox="0 0 300 124" role="img" :aria-label="`Trend of ${FIGURE_TITLES[name].toLowerCase()}`">
      <g v-for="({ hu, y, isLimit }, at) in plot.lines" :key="at">
        <path :class="isLimit ? 'limit' : 'grid'" :d="`M${LEFT} ${y}H${RIGHT}`" />
        <text :x="LEFT - 4" :y="y + 3" text-anchor="end">{{ hu }}</text>
      </g>
      <polyline :points="plot.points.map(({ x, y }) => `${x},${y}`).join(' ')" />
      <circle
        v-for="{ check, x, y, failed } in plot.points"
        :key="check.id"
        :class="{ failed }"
        :cx="x"
        :cy="y"
        :r="check.id === shownId ? 4 : 2.2"
      >
        <title>{{ check.scanned }}: {{ formatFixed(check[name], 1) }} HU</title>
      </circle>
      <text v-if="checks.length > 1" :x="LEFT" y="120">{{ dayOf(checks[0]) }}</text>
      <text :x="RIGHT" y="120" text-anchor="end">{{ dayOf(checks.at(-1)) }}</text>
    </svg>
  </figure>
</template>

<style scoped>
text {
  fill: var(--muted);
  font-size: 10px;
}
.grid {
  stroke: var(--line-strong);
}
.limit {
  stroke: var(--warning);
  stroke-dasharray: 4 3;
}
polyline {
  fill: none;
  stroke: var(--accent);
}
circle {
  fill: var(--accent);
}
.failed {
  fill: var(--danger);
}
</style>
