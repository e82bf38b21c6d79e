<script setup lang="ts">
import { reactive, ref, shallowRef } from 'vue'
import type { StudyMatch } from '../../electron/pacs'
import type { Filing } from '../../electron/shared/pacs-state'
import ModalDialog from '../ui/ModalDialog.vue'
import StudyFinder from './StudyFinder.vue'
import { studySearch } from './use-search'

const emit = defineEmits<{ close: [filing?: Filing] }>()

const search = reactive(studySearch())
const match = shallowRef<StudyMatch>()
const joins = ref(false)

function accept() {
  if (!match.value) return
  const { patientName, patientId, birthDate, sex, studyUid, studyDate, studyDescription, accession } = match.value
  const study = { uid: studyUid, date: studyDate, description: studyDescription, accession }
  emit('close', { patientName, patientId, birthDate, sex, study: joins.value ? study : undefined })
}
</script>

<template>
  <ModalDialog
    class="finder"
    title="Find the patient"
    action="Use this patient"
    :disabled="!match"
    @accept="accept"
    @dismiss="emit('close')"
  >
    <StudyFinder v-model="match" :search />
    <template v-if="match">
      <label class="row"><input v-model="joins" type="radio" :value="false" />Start a new study of this patient</label>
      <label class="row"><input v-model="joins" type="radio" :value="true" />Add to the selected study</label>
    </template>
  </ModalDialog>
</template>

<style scoped>
dialog.finder {
  width: 860px;
}
</style>
