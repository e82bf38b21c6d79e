<script setup lang="ts">
import { computed, ref, watch } from 'vue'
import { clamp } from '../../core/base/numbers'
import { movedTo } from '../../core/data/review/planes'
import { imagesOf } from '../../electron/shared/series-images'
import type { Input, Job } from '../../electron/shared/state'
import { api, floats } from '../api'
import { useSession } from '../stores/session'
import type { Contrast } from './contrast'
import { sliceLabel } from './planes/acquired'
import SliceViewer from './SliceViewer.vue'
import { useLatest } from './use-latest'
import { useViews } from './views-store'

const props = defineProps<{ job: Job; input: Input; live: NonNullable<Job['live']> }>()

const slice = useLatest(
  () => props.live.serial,
  async () => {
    const { serial, ...shape } = props.live
    const values = await floats(api.jobs[':id'].live.$get({ param: { id: props.job.id } }))
    return values.length === shape.width * shape.height ? { ...shape, values } : undefined
  },
)

const marks = computed(() =>
  props.input.scan?.marks?.filter(({ kind }) => kind !== 'pixel-size' || !props.job.recipe.settings?.pixelSize),
)
const finished = computed(() => slice.value?.finished)
const series = computed(() => props.input.scan?.series)
/** The scanner's slices, unless they were resampled to others. */
const acquired = computed(() =>
  series.value?.acquired?.depths.length === finished.value?.count ? series.value?.acquired : undefined,
)
const caption = computed(() => {
  if (!finished.value) return 'Still forming'
  const { index, count } = finished.value
  return acquired.value ? sliceLabel(acquired.value, index) : `Slice ${index + 1} of ${count}`
})

// HU keep the window that the user had. Any other unit is the method's own, and has a window of its own.
const view = useViews().of(props.input.id)
const ownContrast = ref<Contrast>()
const contrast = computed({
  get: () => (slice.value?.unit ? view.contrasts[slice.value.unit] : ownContrast.value),
  set: (chosen) => (slice.value?.unit ? (view.contrasts[slice.value.unit] = chosen) : (ownContrast.value = chosen)),
})

const session = useSession()
// The result opens on the slice that was last on show.
watch(
  () => finished.value?.index,
  (shown) => {
    const centre = view.focus ?? imagesOf(props.input, session.jobs)?.result?.maps[0].grid.centre
    if (centre && acquired.value && shown !== undefined)
      view.focus = movedTo(centre, acquired.value.normal, acquired.value.depths[shown])
  },
)

const wanted = ref<number>()
const index = computed({
  get: () => wanted.value ?? finished.value?.index ?? 0,
  set(asked) {
    if (!finished.value) return
    wanted.value = clamp(asked, ...finished.value.span)
    // The job may have ended meanwhile, and its result then takes this view's place.
    api.jobs[':id'].live.$post({ param: { id: props.job.id }, json: { slice: wanted.value } }).catch(() => undefined)
  },
})
</script>

<template>
  <SliceViewer
    :key="slice?.unit"
    v-model:contrast="contrast"
    :input
    :title="job.title"
    :marks
    :slice
    :unit="slice?.unit"
    :first-contrast="slice?.unit && series?.window"
    :axes="slice?.axes"
    @scroll="index += $event"
  >
    <template #corner>{{ caption }}</template>
    <template v-if="finished" #footer>
      <small data-testid="finished-slices"
        >Finished: {{ finished.span[1] + 1 - finished.span[0] }} of {{ finished.count }} slices</small
      >
      <input
        v-model.number="index"
        class="grow"
        type="range"
        aria-label="Finished slice"
        :min="finished.span[0]"
        :max="finished.span[1]"
      />
    </template>
  </SliceViewer>
</template>
