<script setup lang="ts">
import { computed } from 'vue'
import { seriesCount } from '../../core/data/result/frames'
import IconButton from '../ui/IconButton.vue'
import type { Command } from './commands'
import { ANY_ENERGY, basisOf } from './layers'
import { useReview } from './review'
import ToolStrip from './ToolStrip.vue'

const props = defineProps<{ commands: Record<string, Command[]> }>()

const { job, view, shown } = useReview()
const groups = computed(() => {
  const { Tools, Measure, Views, Planes, Picture, Output } = props.commands
  return [Tools, Measure, Views, [...Planes, ...Picture], Output]
    .map((group) => group.flatMap(({ icon, ...command }) => (icon ? { icon, ...command } : [])))
    .filter((group) => group.length > 0)
})
const map = computed({ get: () => shown.own.value.name, set: (name) => (view.map = name) })
</script>

<template>
  <ToolStrip aria-label="Viewer tools">
    <div v-for="group in groups" :key="group[0].key" class="group">
      <IconButton
        v-for="{ key, icon, label, pressed, run } in group"
        :key
        :icon
        :label
        :title="`${label} (${key})`"
        :aria-pressed="pressed"
        @click="run"
      />
    </div>
    <span class="grow" />
    <select v-if="seriesCount(shown.job.value.result.maps) > 1" v-model="map" aria-label="Map" title="The map on show">
      <option v-for="{ name, label } in shown.maps.value" :key="name" :value="name">{{ label }}</option>
      <option v-if="basisOf(job).length > 0" :value="ANY_ENERGY">Any energy</option>
    </select>
  </ToolStrip>
</template>
