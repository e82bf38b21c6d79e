<script setup lang="ts">
import { computed, ref, watch } from 'vue'
import { movedTo } from '../../core/data/review/planes'
import type { Input, ScanDescription } from '../../electron/shared/state'
import OutputButtons from '../jobs/OutputButtons.vue'
import OutputNotes from '../jobs/OutputNotes.vue'
import ReformatButton from '../reformat/ReformatButton.vue'
import PreviewView from './PreviewView.vue'
import ScanDetails from './ScanDetails.vue'
import ScanWarnings from './ScanWarnings.vue'
import SettingsPanel from './SettingsPanel.vue'
import { usePreview } from './use-preview'
import { useSetup } from './use-setup'
import MessageNote from '../ui/MessageNote.vue'
import TabRow from '../ui/TabRow.vue'
import { imageAt } from '../viewer/planes/acquired'
import ResultViewer from '../viewer/ResultViewer.vue'
import { useSeriesImages } from '../viewer/use-series-images'
import { useViews } from '../viewer/views-store'

const props = defineProps<{ input: Input; scan: ScanDescription }>()

const setup = useSetup(props)
const preview = usePreview(setup)
const { images, error, read } = useSeriesImages(() => props.input)
const view = useViews().of(props.input.id)

/** A series opens on its images, whatever task was last chosen for it. */
const tab = ref<'Images' | 'Preview'>('Images')
const previewing = computed(() => tab.value === 'Preview' && setup.computes)
watch(
  () => JSON.stringify([setup.recipe, setup.title]),
  () => (tab.value = setup.computes ? 'Preview' : 'Images'),
)

// The viewer and the preview hand their slice to one another.
watch(previewing, (now) => {
  const [acquired, centre] = [props.scan.series?.acquired, images.value?.result.maps[0].grid.centre]
  if (!acquired || !centre) return
  if (now) return view.focus && setup.showSlice(imageAt(acquired, view.focus))
  if (setup.firstSlice !== undefined)
    view.focus = movedTo(view.focus ?? centre, acquired.normal, acquired.depths[setup.firstSlice])
})
</script>

<template>
  <div class="column grow">
    <TabRow v-if="setup.computes" v-model="tab" :tabs="['Images', 'Preview']" />
    <PreviewView v-if="previewing" :setup :preview />
    <ResultViewer v-else-if="images" :key="images.id" :job="images" :input :result="images.result" />
    <div v-else-if="error" class="centred">
      <h1>{{ input.name }} could not be read</h1>
      <MessageNote kind="error" :text="error" />
      <button class="button" @click="read">Try again</button>
    </div>
    <div v-else class="centred">
      <span class="spinner" />
      <p class="muted">Reading {{ input.name }}…</p>
    </div>
  </div>
  <SettingsPanel :setup :preview>
    <template #notes>
      <OutputNotes v-if="images" :job="images" />
      <ScanWarnings :setup :warnings="images?.result.warnings" />
    </template>
    <template #tasks>
      <div v-if="images && !previewing && !images.result.maps[0].grid.size.includes(1)">
        <ReformatButton :source="{ inputId: input.id, sourceId: images.id }" />
      </div>
    </template>
    <div id="review-panel" />
    <ScanDetails :setup />
    <template #actions><OutputButtons v-if="images && !previewing" :job="images" :quiet="!setup.idle" /></template>
  </SettingsPanel>
</template>

<style scoped>
#review-panel:empty {
  display: none;
}
</style>
