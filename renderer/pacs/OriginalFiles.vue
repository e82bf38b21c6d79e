<script setup lang="ts">
import { computed } from 'vue'
import { sum } from '../../core/base/numbers'
import type { Input } from '../../electron/shared/state'
import { seriesName } from '../../electron/shared/time-points'
import { counted } from '../../electron/shared/wording'
import { useSession } from '../stores/session'

const { input } = defineProps<{ input: Input }>()

const session = useSession()
const timePoints = computed(() => session.timePoints(input))
const images = computed(() => sum(timePoints.value.map(({ scan }) => scan?.series?.slices ?? 0)))
const times = computed(() => {
  const [here, all] = [timePoints.value.length, input.scan?.series?.time?.count]
  return all ? ` at ${here < all ? `${here} of its` : 'all'} ${all} time points` : ''
})
</script>

<template>
  <p>
    <strong>{{ seriesName(input) }}</strong>: the scanner’s {{ counted(images, 'image') }}{{ times }}, as the original
    files.
  </p>
</template>
