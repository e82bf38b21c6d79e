<script setup lang="ts">
import type { Input, Job } from '../../electron/shared/state'
import { api, floats } from '../api'
import SliceViewer from './SliceViewer.vue'
import { useLatest } from './use-latest'

const props = defineProps<{ job: Job; input: Input; live: NonNullable<Job['live']> }>()

const slice = useLatest(
  () => props.live.serial,
  async () => {
    const { width, height, pixelSize } = props.live
    const values = await floats(api.jobs[':id'].live.$get({ param: { id: props.job.id } }))
    return values.length === width * height ? { width, height, pixelSize, values } : undefined
  },
)
</script>

<template>
  <SliceViewer :input :title="job.title" :slice>
    <template #corner>Middle slice, still forming</template>
  </SliceViewer>
</template>
