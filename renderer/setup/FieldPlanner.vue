<script setup lang="ts">
import { computed, onMounted, onUnmounted, ref, shallowRef } from 'vue'
import { messageOf } from '../../core/base/errors'
import { rounded } from '../../core/base/numbers'
import type { Recipe } from '../../core/data/job'
import { planningPicture } from '../../core/engine/preview/pictures'
import { PATIENT_AXES, type Grid } from '../../core/geometry/grid'
import type { PreviewAnswer } from '../../electron/shared/packet'
import PlanPicture from '../reformat/PlanPicture.vue'
import RangeLines from '../reformat/RangeLines.vue'
import { scanSettings, typedTriple } from '../stores/draft'
import MessageNote from '../ui/MessageNote.vue'
import { examine } from './examine'
import { askedGrid, withField, withRange } from './field'
import type { Setup } from './use-setup'

// The whole scan in two quick pictures, on which the field and the range of slices are drawn.

type Point = readonly [number, number]

const { setup } = defineProps<{ setup: Setup }>()
const emit = defineEmits<{ close: [] }>()

const { draft } = setup
const whole = shallowRef<Grid>()
const pictures = ref<{ axial?: string; coronal?: string }>({})
const error = ref<string>()
const volume = computed(() => whole.value && { grid: whole.value, axes: PATIENT_AXES })
const grid = computed(() => whole.value && askedGrid(whole.value, setup.recipe ?? {}))
const sides = computed(() => grid.value?.size.map((count, axis) => count * grid.value!.voxel[axis]) ?? [])
const range = computed(() => {
  const middle = grid.value?.centre[2] ?? 0
  return [middle - sides.value[2] / 2, middle + sides.value[2] / 2] as const
})
/** A matrix that the user or the protocol chose is kept. */
const matrix = setup.recipe?.size?.[0]

let open = true
let queue = Promise.resolve()

/** The worker holds one preview at a time, so each waits for the last. */
function load(plane: 'axial' | 'coronal', place: () => Partial<Recipe>) {
  queue = queue.then(async () => {
    const recipe = { method: 'fbp', settings: scanSettings(setup.recipe), ...place() }
    const question = {
      kind: 'preview',
      recipe,
      device: 'cpu',
      fullDetail: false,
      coronal: plane === 'coronal',
    } as const
    try {
      let answer: PreviewAnswer | undefined
      while (open && answer?.share !== 1) answer = await examine(setup.input.id, question)
      whole.value ??= answer?.grid
      if (answer?.slice) pictures.value[plane] = planningPicture(answer.slice, answer.unit)
    } catch (cause) {
      error.value = messageOf(cause)
    }
  })
  return queue
}

function showMiddle() {
  const [x, y] = whole.value?.centre ?? [0, 0]
  return load('axial', () => ({ centre: grid.value && [x, y, grid.value.centre[2]] }))
}

onMounted(async () => {
  await load('axial', () => ({}))
  if (!whole.value || whole.value.size[2] === 1) return
  if (grid.value?.centre[2] !== whole.value.centre[2]) void showMiddle()
  await load('coronal', () => ({}))
})
onUnmounted(() => (open = false))

function use({ size, voxel, centre }: Partial<Grid>) {
  Object.assign(draft, { size: typedTriple(size), voxel: typedTriple(voxel), centre: typedTriple(centre) })
}

let drag: ((at: Point) => void) | undefined

function press(from: Point, handle?: string) {
  const [before, all] = [grid.value, whole.value]
  if (!before || !all) return
  const [x, y] = before.centre
  drag = (at) => {
    const [dx, dy] = [at[0] - from[0], at[1] - from[1]]
    if (handle === 'move') return use({ ...before, centre: [rounded(x + dx), rounded(y + dy), before.centre[2]] })
    const side = handle ? 2 * Math.max(Math.abs(at[0] - x), Math.abs(at[1] - y)) : Math.max(Math.abs(dx), Math.abs(dy))
    const middle = handle ? [x, y] : [from[0] + (Math.sign(dx) * side) / 2, from[1] + (Math.sign(dy) * side) / 2]
    if (side > 4 * all.voxel[0]) use(withField(before, all, middle, side, matrix))
  }
}
</script>

<template>
  <div class="column grow">
    <div v-if="volume && grid" class="pictures grow">
      <PlanPicture
        v-slot="{ unit }"
        :volume
        plane="axial"
        label="Field"
        :picture="pictures.axial"
        @press="press"
        @drag="drag?.($event)"
      >
        <rect
          :x="grid.centre[0] - sides[0] / 2"
          :y="grid.centre[1] - sides[1] / 2"
          :width="sides[0]"
          :height="sides[1]"
        />
        <circle :cx="grid.centre[0]" :cy="grid.centre[1]" :r="1.2 * unit" data-handle="move" />
        <circle
          :cx="grid.centre[0] + sides[0] / 2"
          :cy="grid.centre[1] + sides[1] / 2"
          :r="1.2 * unit"
          data-handle="size"
        />
      </PlanPicture>
      <RangeLines
        v-if="volume.grid.size[2] > 1"
        :volume
        crossing="coronal"
        :picture="pictures.coronal"
        :stack="{ plane: 'axial', range }"
        @change="$event.range && use(withRange(grid, $event.range))"
        @release="showMiddle"
      />
    </div>
    <div v-else class="centred"><span v-if="!error" class="spinner" /></div>
    <MessageNote v-if="error" kind="error" :text="error" />
    <footer class="row wrap">
      <small class="grow" data-testid="field">
        <template v-if="grid">Field {{ rounded(sides[0], 3) }} mm, slices: {{ grid.size[2] }}.</template>
        Drag to draw. The dots move and resize.
      </small>
      <button class="button" @click="use({})">Reset</button>
      <button class="button primary" @click="emit('close')">Done</button>
    </footer>
  </div>
</template>

<style scoped>
.pictures {
  display: grid;
  grid-auto-flow: column;
  grid-auto-columns: minmax(0, 1fr);
  gap: 2px;
}
footer {
  padding: 4px 14px;
  border-top: 1px solid var(--line);
  background: var(--panel);
}
</style>
