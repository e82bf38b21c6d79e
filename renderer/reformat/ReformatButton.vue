<script setup lang="ts">
import type { Reformat } from '../../core/data/review/reformat'
import type { VolumeId } from '../../electron/shared/state'
import { useDialogs } from '../stores/dialogs'
import ReformatDialog from './ReformatDialog.vue'

/** `start` may be what is on screen: `orientationOf` gives a view's plane and tilt. */
defineProps<{ source: VolumeId; start?: Partial<Reformat> }>()

const dialogs = useDialogs()
</script>

<template>
  <button
    type="button"
    class="button"
    title="Thick slices in any plane, as a new series"
    @click="dialogs.ask(ReformatDialog, { source, start })"
  >
    Reformat…
  </button>
</template>
