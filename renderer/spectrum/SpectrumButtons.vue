<script setup lang="ts">
import { ref } from 'vue'
import type { Beam } from '../../core/physics/beam'
import { api } from '../api'
import { useDialogs } from '../stores/dialogs'
import AppIcon from '../ui/AppIcon.vue'
import SpectrumDialog from './SpectrumDialog.vue'

const { inputId, beams } = defineProps<{ inputId: string; beams: readonly (Beam | null)[] }>()

const dialogs = useDialogs()
const applying = ref(false)
const nameOf = (channel: number) => (beams.length > 1 ? `Spectrum ${channel + 1}` : 'Spectrum and filters')

async function edit(channel: number) {
  const beam = await dialogs.ask<Beam>(SpectrumDialog, {
    title: nameOf(channel),
    action: 'Use for this scan',
    beam: beams[channel] ?? undefined,
  })
  if (!beam) return
  applying.value = true
  await api.spectrum.inputs[':id']
    .$post({ param: { id: inputId }, json: { channel, beam: beam as never } })
    .finally(() => (applying.value = false))
}
</script>

<template>
  <div class="row wrap">
    <button v-for="(_, channel) in beams" :key="channel" class="button" :disabled="applying" @click="edit(channel)">
      <AppIcon name="spectrum" />{{ nameOf(channel) }}…
    </button>
    <span v-if="applying" class="spinner" />
  </div>
</template>
