<script setup lang="ts">
import { computed } from 'vue'
import { cureIn } from '../../core/data/result/cure'
import CalibrationNote from '../spectrum/CalibrationNote.vue'
import WarningList from '../ui/WarningList.vue'
import type { Setup } from './use-setup'

/** `warnings` came of reading a series, or of previewing raw data. */
const { setup, warnings } = defineProps<{ setup: Setup; warnings?: readonly string[] }>()

/**
 * Those stand in for the scan's where they differ only in a figure. What was said of the scan as its file states it no
 * longer holds once that is overruled.
 */
const allWarnings = computed(() => {
  const isSet = (key: string) => !['undefined', 'false'].includes(String(setup.recipe?.settings?.[key]))
  if (warnings && (isSet('kind') || isSet('reverse'))) return warnings
  const wording = (text: string) => text.replaceAll(/\d[\d.]*/g, '')
  const isRepeated = (text: string) => warnings?.some((other) => wording(other) === wording(text))
  const isOverruled = (text: string) =>
    Object.keys(cureIn(text).cure ?? {}).some((key) => isSet(key) || (isSet('align') && ['axis', 'roll'].includes(key)))
  return [...(warnings ?? []), ...setup.scan.warnings.filter((text) => !isRepeated(text) && !isOverruled(text))]
})

function cure(settings: Record<string, string>) {
  for (const [key, value] of Object.entries(settings)) setup.type(key, value)
}
</script>

<template>
  <CalibrationNote :input="setup.input" />
  <WarningList :warnings="allWarnings" :source="setup.input.source" action="Correct it" @cure="cure" />
</template>
