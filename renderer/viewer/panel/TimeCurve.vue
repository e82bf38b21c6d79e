<script setup lang="ts">
import { computed, useTemplateRef, watch } from 'vue'
import type { Measurement } from '../../../core/data/review/measurement'
import { csvOf } from '../../../core/data/review/readings'
import { ownVoxels } from '../../../core/data/review/source'
import { download } from '../../files/download'
import { savedName } from '../../files/saved-name'
import { unitLabel } from '../../format'
import IconButton from '../../ui/IconButton.vue'
import LinePlot from '../../ui/LinePlot.vue'
import { useReview } from '../review'
import { useLatest } from '../use-latest'
import { ask } from '../voxels/client'

const { measurement } = defineProps<{ measurement: Measurement }>()

const MAX_COLOUR = '#e8bb62'

const { shown, input } = useReview()
const { frames, axis, readAll } = shown.time
readAll()

/** A volume in another unit would break the curve's one scale, so it is a gap. */
const sources = computed(() =>
  frames.value.map(({ images, map }) => {
    const layer = images && shown.layersOf(images)[map]
    return layer?.unit === shown.own.value.unit ? layer.source : undefined
  }),
)
const key = computed(() => JSON.stringify([measurement.points, sources.value]))
const curve = useLatest(
  () => key.value,
  async () => {
    const [asked, shape, figures] = [key.value, measurement, []] as [string, Measurement, (number | null)[][]]
    for (const source of sources.value) {
      const read =
        source && (await ask('measure', { shape, source, lattice: ownVoxels(source) }).catch(() => undefined))
      figures.push([read?.statistics?.mean ?? null, read?.statistics?.most ?? null])
    }
    return { asked, means: figures.map(([mean]) => mean), maxima: figures.map(([, most]) => most) }
  },
)

const unit = computed(() => unitLabel(shown.own.value.unit) || 'value')
const along = computed(() => axis.value.title + (axis.value.unit && ` (${axis.value.unit})`))
const busy = computed(
  () => curve.value?.asked !== key.value || frames.value.some(({ images, error }) => !images && !error),
)

watch(useTemplateRef('figure'), (figure) => figure?.scrollIntoView({ block: 'nearest' }), { flush: 'post' })

function save() {
  const header = [along.value, `Mean (${unit.value})`, `Max (${unit.value})`]
  const rows = axis.value.places.map((place, at) => [
    place,
    curve.value?.means[at] ?? NaN,
    curve.value?.maxima[at] ?? NaN,
  ])
  download(csvOf([header, ...rows]), savedName(input.value.name, 'Time curve', measurement.number), 'csv')
}
</script>

<template>
  <figure v-if="curve" ref="figure" :aria-busy="busy">
    <figcaption class="row">
      <small class="grow">
        Whole region’s mean and <span :style="{ color: MAX_COLOUR }">max</span>, {{ unit }} by {{ along.toLowerCase() }}
      </small>
      <span v-if="busy" class="spinner" />
      <IconButton v-else icon="export" label="Save the time curve as CSV" @click="save" />
    </figcaption>
    <LinePlot
      label="Time curve"
      :x="axis.places"
      :y="curve.means"
      :others="[{ y: curve.maxima, colour: MAX_COLOUR }]"
    />
  </figure>
</template>
