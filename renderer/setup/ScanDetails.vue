<script setup lang="ts">
import { computed } from 'vue'
import { cureIn } from '../../core/data/result/cure'
import GeometryDrawing from '../geometry/GeometryDrawing.vue'
import CalibrationNote from '../spectrum/CalibrationNote.vue'
import SpectrumButtons from '../spectrum/SpectrumButtons.vue'
import FactList from '../ui/FactList.vue'
import WarningList from '../ui/WarningList.vue'
import type { Setup } from './use-setup'

const { setup, warnings } = defineProps<{ setup: Setup; angle?: number; warnings?: readonly string[] }>()
const emit = defineEmits<{ describe: [] }>()

/** The scan's geometry with the axis that the user has set. */
const layout = computed(() => {
  const { layout } = setup.scan
  const axis = Number(setup.recipe?.settings?.axis)
  if (!layout || Number.isNaN(axis)) return layout
  return { ...layout, geometry: { ...layout.geometry, centre: [axis, layout.geometry.centre[1]] as const } }
})
/**
 * The preview's, which follow the settings, in place of the scan's where they differ only in a figure. What was said
 * of the scan as its file states it no longer holds once that is overruled.
 */
const allWarnings = computed(() => {
  const previewed = setup.computes && !setup.scan.series ? warnings : undefined
  const isSet = (key: string) => !['undefined', 'false'].includes(String(setup.recipe?.settings?.[key]))
  if (previewed && (isSet('kind') || isSet('reverse'))) return previewed
  const wording = (text: string) => text.replaceAll(/\d[\d.]*/g, '')
  const isRepeated = (text: string) => previewed?.some((other) => wording(other) === wording(text))
  const isOverruled = (text: string) =>
    Object.keys(cureIn(text).cure ?? {}).some((key) => isSet(key) || (isSet('align') && ['axis', 'roll'].includes(key)))
  return [...(previewed ?? []), ...setup.scan.warnings.filter((text) => !isRepeated(text) && !isOverruled(text))]
})

function cure(settings: Record<string, string>) {
  for (const [key, value] of Object.entries(settings)) setup.type(key, value)
}
</script>

<template>
  <section class="details stack" aria-label="About the scan">
    <header>
      <h1>{{ setup.scan.name }}</h1>
      <span v-if="setup.scan.simulated" class="badge">Simulated</span>
      <small v-else class="source clipped" :title="setup.input.source">{{ setup.input.source }}</small>
    </header>
    <CalibrationNote :input="setup.input" />
    <WarningList :warnings="allWarnings" :source="setup.input.source" action="Correct it" @cure="cure" />
    <FactList :facts="setup.scan.facts" />
    <SpectrumButtons :input-id="setup.input.id" :beams="setup.scan.beams" />
    <div v-if="setup.scan.editable"><button class="button" @click="emit('describe')">Geometry and files…</button></div>
    <GeometryDrawing v-if="layout" :layout :angle />
  </section>
</template>

<style scoped>
.details {
  flex: none;
  width: clamp(250px, 20vw, 380px);
  padding: 12px;
  overflow-y: auto;
  border-left: 1px solid var(--line);
  font-size: 12px;
}
h1 {
  font-size: 15px;
}
.source {
  display: block;
}
.details :deep(dl) {
  column-gap: 10px;
}
</style>
