<script setup lang="ts">
import DestinationChoice from './DestinationChoice.vue'
import { usePacs } from './pacs-store'
import SecretNote from './SecretNote.vue'

const pacs = usePacs()
</script>

<template>
  <div>
    <DestinationChoice v-model="pacs.chosenName" label="Destination">
      <button type="button" class="button" @click="pacs.edit()">Add…</button>
    </DestinationChoice>
    <small>{{ pacs.chosen?.url ?? 'No PACS is set up yet.' }}</small>
  </div>
  <SecretNote v-if="pacs.chosen" :destination="pacs.chosen" />
</template>
