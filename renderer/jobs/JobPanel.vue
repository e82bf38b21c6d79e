<script setup lang="ts">
import { computed } from 'vue'
import { isDerived, isPlainView } from '../../electron/shared/job-kinds'
import type { Input, Job } from '../../electron/shared/state'
import ReformatButton from '../reformat/ReformatButton.vue'
import { draftOf, plainBeside } from '../stores/draft'
import { useDrafts } from '../stores/drafts'
import { useSession } from '../stores/session'
import SidePanel from '../ui/SidePanel.vue'
import WarningList from '../ui/WarningList.vue'
import { useSeriesImages } from '../viewer/use-series-images'
import CostPlot from './CostPlot.vue'
import JobButtons from './JobButtons.vue'
import JobProgress from './JobProgress.vue'
import MakingOf from './MakingOf.vue'
import OutputButtons from './OutputButtons.vue'
import OutputNotes from './OutputNotes.vue'

const { job, input } = defineProps<{ job: Job; input: Input }>()

const session = useSession()
const drafts = useDrafts()
const cost = computed(() => job.progress?.cost ?? [])

// A corrected series can always be compared with the scanner's images.
useSeriesImages(() =>
  job.result && !input.error && !isPlainView(job.recipe) && !isDerived(job.recipe) ? input : undefined,
)

/** The plain image that this result can be compared with, while there is none. */
const before = computed(() => {
  if (input.scan?.series) return undefined
  const method = input.scan?.modality === 'PET' ? 'osem' : 'fbp'
  const isMade = session
    .jobsOf(input.id)
    .some(({ recipe, status }) => recipe.method === method && status !== 'cancelled')
  return isMade || isPlainView(job.recipe) || isDerived(job.recipe) ? undefined : method
})

const makeBefore = (method: string) =>
  session.enqueue({ inputId: input.id, recipe: plainBeside(job.recipe, { method }), device: job.device })

/** The set-up form takes the cure too, so that later jobs on this scan have it. */
function runCured(cure: Record<string, string>) {
  const draft = drafts.of(input)
  draft.settings[''] = { ...draft.settings[''], ...cure }
  if (isDerived(job.recipe)) return void (session.selectedId = input.id)
  const recipe = { ...job.recipe, settings: { ...job.recipe.settings, ...cure } }
  return session.show(session.enqueue({ inputId: input.id, recipe, title: job.title, device: job.device }))
}

function changeSettings() {
  // The form still holds the whole list of a set.
  if (!job.set && !isDerived(job.recipe))
    Object.assign(drafts.of(input), draftOf(job), { outputs: undefined, output: undefined })
  session.selectedId = input.id
}
</script>

<template>
  <SidePanel>
    <section class="stack">
      <div class="row">
        <h2 class="grow">{{ job.title }}</h2>
        <button class="link" @click="changeSettings">Back to set-up</button>
      </div>
      <template v-if="job.result">
        <OutputNotes :job />
        <WarningList
          :warnings="job.result.warnings"
          :source="input.source"
          action="Correct it and run again"
          @cure="runCured"
        />
        <div class="row wrap">
          <ReformatButton
            v-if="!job.result.maps[0].grid.size.includes(1) && job.result.maps[0].quantity.kind !== 'capture'"
            :source="{ inputId: input.id, sourceId: job.id }"
          />
          <button v-if="before" class="button" @click="makeBefore(before)">Add the plain image, to compare</button>
        </div>
      </template>
      <template v-else>
        <JobProgress :job />
        <small v-if="job.deviceName">On the {{ job.onGpu ? 'graphics card' : 'CPU' }}: {{ job.deviceName }}</small>
      </template>
    </section>
    <div id="review-panel" />
    <CostPlot :cost />
    <MakingOf v-if="job.result" :job :input :result="job.result" />
    <template #actions>
      <div class="actions row">
        <OutputButtons v-if="job.result" :job />
        <JobButtons v-else :job follow />
      </div>
    </template>
  </SidePanel>
</template>

<style scoped>
.actions > :deep(.button) {
  flex: 1 0 auto;
  height: 34px;
}
#review-panel:empty {
  display: none;
}
</style>
