<script setup lang="ts">
import { ref } from 'vue'
import type { IdConflict } from '../../electron/pacs'
import PatientBanner from '../patients/PatientBanner.vue'
import MessageNote from '../ui/MessageNote.vue'
import ModalDialog from '../ui/ModalDialog.vue'

defineProps<{ conflicts: readonly IdConflict[]; destination: string }>()
const emit = defineEmits<{ close: [confirmed?: true] }>()

/** So that a second press of Enter cannot pass it unread. */
const compared = ref(false)
</script>

<template>
  <ModalDialog
    title="This ID belongs to another patient"
    action="Send anyway"
    :disabled="!compared"
    @accept="emit('close', true)"
    @dismiss="emit('close')"
  >
    <MessageNote
      kind="warning"
      text="Nothing has been sent. A PACS files images by their ID, so these could end up in the other patient’s record. Cancel, and check the ID."
    />
    <div class="box padded">
      <small>These images</small>
      <PatientBanner :patient="conflicts[0].ours" />
    </div>
    <div v-for="({ other, where }, place) in conflicts" :key="place" class="box padded">
      <small>{{ where === 'destination' ? `In ${destination}` : 'In your study list' }}</small>
      <PatientBanner :patient="other" />
    </div>
    <label class="row"><input v-model="compared" type="checkbox" />I have compared them, and this ID is right</label>
  </ModalDialog>
</template>
