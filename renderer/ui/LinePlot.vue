<script setup lang="ts">
import uPlot from 'uplot'
import 'uplot/dist/uPlot.min.css'
import { onMounted, onUnmounted, useTemplateRef, watch } from 'vue'
import { rounded } from '../../core/base/numbers'
import { useSize } from './use-size'

const props = defineProps<{
  x: readonly number[]
  y: readonly (number | null)[]
  label: string
  logarithmic?: boolean
  /** Lines leave the plot above this. */
  top?: number
  /** Further lines over the same x. Give the plot a new key when their number or colours change. */
  others?: readonly { y: readonly (number | null)[]; colour: string }[]
}>()

const HEIGHT = 140
const WHOLE_STEPS = [1, 10, 100, 1000, 10_000].flatMap((power) => [power, 2 * power, 5 * power])

const holder = useTemplateRef('holder')
const data = (): uPlot.AlignedData => [[...props.x], ...[props, ...(props.others ?? [])].map(({ y }) => [...y])]
const plain = (tick: number) => tick === 0 || (Math.abs(tick) >= 0.01 && Math.abs(tick) < 1e5)
const tickText = (tick: number | null) =>
  tick === null ? '' : plain(tick) ? rounded(tick, 5) : rounded(tick).toExponential()
const upToTop = (_: uPlot, low: number, high: number): uPlot.Range.MinMax => [Math.min(low, 0), props.top ?? high]
let plot: uPlot | undefined

function draw(element: HTMLElement): uPlot {
  const style = getComputedStyle(element)
  const colour = (name: string) => style.getPropertyValue(name)
  const axis = {
    stroke: colour('--muted'),
    font: `11px ${style.fontFamily}`,
    grid: { stroke: colour('--line'), width: 1 },
    ticks: { show: false },
  }
  const strokes = [colour('--accent'), ...(props.others ?? []).map((line) => line.colour)]
  const options: uPlot.Options = {
    width: element.clientWidth,
    height: HEIGHT,
    padding: [8, 12, 0, 0],
    legend: { show: false },
    cursor: { show: false },
    scales: { x: { time: false }, y: { distr: props.logarithmic ? 3 : 1, ...(props.top && { range: upToTop }) } },
    axes: [
      { ...axis, size: 22, incrs: props.x.every(Number.isInteger) ? WHOLE_STEPS : undefined },
      { ...axis, size: 56, values: (_, ticks) => ticks.map(tickText) },
    ],
    series: [{}, ...strokes.map((stroke) => ({ stroke, width: 1.5, points: { show: false } }))],
  }
  return new uPlot(options, data(), element)
}

onMounted(() => (plot = holder.value ? draw(holder.value) : undefined))
watch(
  () => [props.y, props.others],
  () => plot?.setData(data()),
)
watch(useSize(holder), ([width]) => plot?.setSize({ width, height: HEIGHT }))
onUnmounted(() => plot?.destroy())
</script>

<template>
  <div ref="holder" class="plot" role="img" :aria-label="label" />
</template>

<style scoped>
.plot {
  overflow: hidden;
}
</style>
