<script setup lang="ts">
import { shallowRef } from 'vue'
import type { Found, SeriesMatch, StudyMatch } from '../../electron/pacs'
import { patientLine } from '../../electron/shared/identity'
import { counted, dicomDate, joined } from '../../electron/shared/wording'
import { api, json } from '../api'
import MessageNote from '../ui/MessageNote.vue'
import { useAttempt } from '../ui/use-attempt'

const { name, study } = defineProps<{ name: string; study: StudyMatch }>()

const { studyUid } = study
const found = shallowRef<Found<SeriesMatch>>()
const { busy, error, attempt } = useAttempt()
const heading = joined(patientLine(study), study.studyDescription, dicomDate(study.studyDate)) || 'Study'

void attempt(
  () => json(api.pacs.series.$post({ json: { name, studyUid } })),
  ({ matches, more }) =>
    (found.value = { more, matches: matches.sort((a, b) => Number(a.seriesNumber) - Number(b.seriesNumber)) }),
)

const titleOf = ({ seriesNumber, seriesDescription }: SeriesMatch) =>
  joined(`Series ${seriesNumber}`.trim(), seriesDescription)

async function retrieve(series?: SeriesMatch) {
  const title = series ? joined(patientLine(study), titleOf(series)) : heading
  const total = Number(series ? series.seriesImages : study.studyImages) || undefined
  await api.pacs.retrievals.$post({ json: { name, studyUid, seriesUid: series?.seriesUid, title, total } })
}
</script>

<template>
  <section class="box padded stack">
    <div class="row">
      <strong class="grow clipped">{{ heading }}</strong>
      <span v-if="busy" class="spinner" />
      <button class="button" @click="retrieve()">Retrieve the whole study</button>
    </div>
    <MessageNote v-if="error" kind="error" :text="error" />
    <MessageNote v-if="found?.more" kind="warning" text="The study has more series than are shown." />
    <ul aria-label="Series">
      <li v-for="series in found?.matches" :key="series.seriesUid" class="row">
        <span class="grow clipped">{{ titleOf(series) }}</span>
        <span class="muted">{{
          joined(series.modality, series.seriesImages && counted(Number(series.seriesImages), 'image'))
        }}</span>
        <button class="button" @click="retrieve(series)">Retrieve</button>
      </li>
    </ul>
  </section>
</template>

<style scoped>
li {
  gap: 16px;
  padding: 4px 0;
  border-top: 1px solid var(--line);
}
</style>
