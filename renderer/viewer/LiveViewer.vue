<script setup lang="ts">
import { computed, ref } from 'vue'
import { clamp } from '../../core/base/numbers'
import type { Input, Job } from '../../electron/shared/state'
import { api, floats } from '../api'
import SliceViewer from './SliceViewer.vue'
import { useLatest } from './use-latest'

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
  <SliceViewer :key="slice?.unit" :input :title="job.title" :marks :slice :unit="slice?.unit" @scroll="index += $event">
    <template #corner>{{ finished ? `Slice ${finished.index + 1} of ${finished.count}` : 'Still forming' }}</template>
    <template v-if="finished" #footer>
      <small data-testid="finished-slices"
        >Slices {{ finished.span[0] + 1 }} to {{ finished.span[1] + 1 }} are finished</small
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
