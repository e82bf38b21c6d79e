<script setup lang="ts">
import { computed, ref, watch } from 'vue'
import { movedTo } from '../../core/data/review/planes'
import { imagesOf } from '../../electron/shared/series-images'
import type { Input, ScanDescription } from '../../electron/shared/state'
import OutputButtons from '../jobs/OutputButtons.vue'
import OutputNotes from '../jobs/OutputNotes.vue'
import ReformatButton from '../reformat/ReformatButton.vue'
import PreviewView from './PreviewView.vue'
import ReadingView from './ReadingView.vue'
import ScanDetails from './ScanDetails.vue'
import ScanWarnings from './ScanWarnings.vue'
import SettingsPanel from './SettingsPanel.vue'
import { usePreview } from './use-preview'
import { useSetup } from './use-setup'
import { useSession } from '../stores/session'
import MessageNote from '../ui/MessageNote.vue'
import TabRow from '../ui/TabRow.vue'
import { imageAt } from '../viewer/planes/acquired'
import ResultViewer from '../viewer/ResultViewer.vue'
import { useSeriesImages } from '../viewer/use-series-images'
import { useViews } from '../viewer/views-store'

/** Fewer are all read in about the time that one by itself takes to show. */
const MANY_IMAGES = 40

const props = defineProps<{ input: Input; scan: ScanDescription }>()

const setup = useSetup(props)
const preview = usePreview(setup)
const session = useSession()
// The viewer holds the whole of a series in time. The tasks take the volume that is on show.
const listed = computed(() => session.listed(props.input))
const { images: opened, error, read } = useSeriesImages(() => listed.value)
const { images } = useSeriesImages(() => props.input)
const allImages = computed(() => session.timePoints(props.input).flatMap((one) => imagesOf(one, session.jobs) ?? []))
const view = useViews().of(props.input.id)

/** A series opens on its images, whatever task was last chosen for it. */
const tab = ref<'Images' | 'Preview'>('Images')
const previewing = computed(() => tab.value === 'Preview' && setup.computes)
watch(
  () => JSON.stringify([setup.recipe, setup.title]),
  () => (tab.value = setup.computes ? 'Preview' : 'Images'),
)

const acquired = computed(() => props.scan.series?.acquired)
/** The image that the user scrolled to while the series was being read. */
const early = ref<number>()

function goTo(image?: number) {
  const centre = opened.value?.result.maps[0].grid.centre
  if (!centre) early.value = image
  else if (acquired.value && image !== undefined)
    view.focus = movedTo(view.focus ?? centre, acquired.value.normal, acquired.value.depths[image])
}

// The views hand their slice to one another.
watch(
  () => opened.value !== undefined,
  (isRead) => isRead && goTo(early.value),
)
watch(previewing, (now) => {
  const image = opened.value ? acquired.value && view.focus && imageAt(acquired.value, view.focus) : early.value
  if (!now) goTo(setup.firstSlice)
  else if (image !== undefined) setup.showSlice(image)
})
</script>

<template>
  <div class="column grow">
    <TabRow v-if="setup.computes" v-model="tab" :tabs="['Images', 'Preview']" />
    <PreviewView v-if="previewing" :setup :preview />
    <ResultViewer v-else-if="opened" :key="opened.id" :job="opened" :input="listed" :result="opened.result" />
    <div v-else-if="error" class="centred">
      <h1>{{ input.name }} could not be read</h1>
      <MessageNote kind="error" :text="error" />
      <button class="button" @click="read">Try again</button>
    </div>
    <ReadingView v-else-if="acquired && acquired.depths.length >= MANY_IMAGES" v-model="early" :input :acquired />
    <div v-else class="centred">
      <span class="spinner" />
      <p class="muted">Reading {{ input.name }}…</p>
    </div>
  </div>
  <SettingsPanel :setup :preview>
    <template #notes>
      <OutputNotes v-for="job in allImages" :key="job.id" :job />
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
