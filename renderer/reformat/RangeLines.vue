<script setup lang="ts">
import { computed } from 'vue'
import { clamp, degrees } from '../../core/base/numbers'
import { normalOf, PATIENT_PLANES, type PlaneName } from '../../core/data/review/planes'
import { depthOf, spanAlong, type Reformat } from '../../core/data/review/reformat'
import type { Placement } from '../../core/geometry/grid'
import { add, dot, perAxis, scale, subtract, type Vec3 } from '../../core/geometry/vector'
import PlanPicture from './PlanPicture.vue'

// A stack of slices as lines on a plane that crosses them. Its ends can be dragged, or drawn anew.

const props = defineProps<{
  volume: Placement
  picture?: string
  crossing: PlaneName
  stack: Pick<Reformat, 'plane' | 'tilt' | 'range'>
  /** The middles of the slices. */
  depths?: readonly number[]
  tilts?: boolean
}>()
const emit = defineEmits<{ change: [change: Pick<Reformat, 'tilt' | 'range'>]; release: [] }>()

const MAX_LINES = 60
const STEEPEST = 60

const sheet = computed(() => PATIENT_PLANES[props.crossing])
const direction = computed(() => depthOf(props.stack))
const whole = computed(() => spanAlong(props.volume, direction.value))
const ends = computed(() => props.stack.range ?? whole.value)
const flat = (vector: Vec3) => [dot(vector, sheet.value.across), dot(vector, sheet.value.down)] as const

function inPatient([right, below]: readonly number[]): Vec3 {
  const normal = normalOf(sheet.value)
  const inPlane = add(scale(sheet.value.across, right), scale(sheet.value.down, below))
  return add(inPlane, scale(normal, dot(props.volume.grid.centre, normal)))
}

/** A point of the line at a depth, `aside` mm from the one nearest to the volume's middle. */
function pointAt(depth: number, aside = 0) {
  const { centre } = props.volume.grid
  const [[x, y], [dx, dy]] = [flat(centre), flat(direction.value)]
  const length = Math.hypot(dx, dy) || 1
  const along = (depth - dot(centre, direction.value)) / length
  return { cx: x + (along * dx - aside * dy) / length, cy: y + (along * dy + aside * dx) / length }
}

function lineAt(depth: number, reach: number) {
  const [a, b] = [pointAt(depth, -reach), pointAt(depth, reach)]
  return { x1: a.cx, y1: a.cy, x2: b.cx, y2: b.cy }
}

const middle = computed(() => (ends.value[0] + ends.value[1]) / 2)
const drawn = computed(() => (props.depths && props.depths.length <= MAX_LINES ? props.depths : []))
const depthAt = (point: readonly number[]) =>
  Number(clamp(dot(inPatient(point), direction.value), ...whole.value).toFixed(1))

let drag: ((at: readonly number[]) => void) | undefined

/** The stack turns about its own middle. */
function turning(from: readonly number[]) {
  const { cx, cy } = pointAt(middle.value)
  const { tilt: before = [0, 0, 0], range, plane } = props.stack
  const [pivot, normal] = [inPatient([cx, cy]), normalOf(sheet.value)]
  const offset = middle.value
  const bearing = (at: readonly number[]) => {
    const [x, y] = flat(subtract(inPatient(at), pivot))
    return degrees(Math.atan2(y, x))
  }
  return (at: readonly number[]) => {
    const turn = ((bearing(at) - bearing(from) + 540) % 360) - 180
    const tilt = perAxis((axis) =>
      normal[axis] ? clamp(Math.round(before[axis] + turn * normal[axis]), -STEEPEST, STEEPEST) + 0 : before[axis],
    )
    const moved = (end: number) => Number((end - offset + dot(pivot, depthOf({ plane, tilt }))).toFixed(1))
    emit('change', { tilt, range: range && [moved(range[0]), moved(range[1])] })
  }
}

function press(from: readonly number[], handle?: string) {
  if (handle === 'tilt') return void (drag = turning(from))
  const fixed = handle ? ends.value[1 - Number(handle)] : depthAt(from)
  drag = (at) => {
    const depth = depthAt(at)
    if (depth !== fixed) emit('change', { range: [Math.min(fixed, depth), Math.max(fixed, depth)] })
  }
}
</script>

<template>
  <PlanPicture
    v-slot="{ unit }"
    :volume
    :picture
    :plane="crossing"
    label="Range"
    @press="press"
    @drag="drag?.($event)"
    @release="emit('release')"
  >
    <line v-for="depth in drawn" :key="depth" class="faint" v-bind="lineAt(depth, 50 * unit)" />
    <template v-for="(depth, end) in ends" :key="end">
      <line v-bind="lineAt(depth, 50 * unit)" :data-handle="end" />
      <circle v-bind="pointAt(depth)" :r="2 * unit" :data-handle="end" />
    </template>
    <circle v-if="tilts" v-bind="pointAt(middle, 35 * unit)" :r="1.5 * unit" data-handle="tilt">
      <title>Drag to tilt</title>
    </circle>
  </PlanPicture>
</template>
