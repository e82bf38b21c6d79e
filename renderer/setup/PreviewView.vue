<script setup lang="ts">
import { computed, onUnmounted, ref, watch } from 'vue'
import { clamp } from '../../core/base/numbers'
import MessageNote from '../ui/MessageNote.vue'
import SliceViewer from '../viewer/SliceViewer.vue'
import { sliceLabel } from '../viewer/planes/acquired'
import { useViews } from '../viewer/views-store'
import FieldPlanner from './FieldPlanner.vue'
import { useBefore } from './use-before'
import type { Preview } from './use-preview'
import type { Setup } from './use-setup'

const { setup, preview } = defineProps<{ setup: Setup; preview: Preview }>()

const slice = computed(() => preview.picture?.slice)

// An unfinished material map is in the method's own unit, so the user's window is kept for each unit apart.
const { contrasts } = useViews().of(setup.input.id)
const unit = computed(() => preview.picture?.unit ?? '')
const percent = computed(() => Math.floor(100 * (preview.picture?.share ?? 0)))

const place = computed(() => preview.picture?.place)
const index = computed({
  get: () => Math.min(setup.firstSlice ?? place.value?.index ?? 0, (place.value?.count ?? 1) - 1),
  set: (wanted) => setup.showSlice(clamp(wanted, 0, (place.value?.count ?? 1) - 1)),
})
const series = computed(() => setup.scan.series)
const caption = computed(() => {
  if (!place.value) return 'The middle slice'
  const { index, count } = place.value
  return series.value?.acquired ? sliceLabel(series.value.acquired, index) : `Slice ${index + 1} of ${count}`
})

const compares = ref(true)
const before = useBefore(setup, preview)
const hasField = computed(() => setup.scan.layout && !setup.scan.layout.narrow)

onUnmounted(() => preview.plan(false))

watch(
  () => preview.busy,
  () => delete contrasts[''],
)
</script>

<template>
  <FieldPlanner v-if="preview.planning" :setup @close="preview.plan(false)" />
  <div v-else-if="preview.error" class="centred">
    <h1>These settings give no image</h1>
    <MessageNote kind="error" :text="preview.error" />
  </div>
  <div v-else-if="preview.held" class="centred">
    <p class="muted">{{ preview.held }}</p>
    <button class="button" @click="preview.ask">Preview anyway</button>
  </div>
  <SliceViewer
    v-else
    v-model:contrast="contrasts[unit]"
    :input="setup.input"
    :title="`Preview: ${setup.title}`"
    :marks="setup.marks"
    :slice
    :before="compares && before"
    :first-contrast="unit === 'HU' ? series?.window : undefined"
    :unit="preview.picture?.unit"
    :axes="preview.picture?.axes"
    @scroll="index += $event"
  >
    <template #footer
      ><div class="row grow" data-testid="preview-status">
        <template v-if="preview.busy"
          ><span class="spinner" /><small class="grow">Previewing, {{ percent }}%</small></template
        >
        <small v-else-if="!setup.recipe" class="grow">Correct the marked field to see it again.</small>
        <small v-else class="grow"
          >{{ caption }}{{ preview.picture?.coarse ? ', in larger voxels than the result’s' : '' }}</small
        >
        <input
          v-if="place && place.count > 1"
          v-model.number="index"
          class="grow"
          type="range"
          aria-label="Slice to preview"
          min="0"
          :max="place.count - 1"
        />
        <label v-if="before" class="row"><input v-model="compares" type="checkbox" />Before and after</label>
        <label v-if="preview.picture?.coarse || preview.fullDetail" class="row">
          <input :checked="preview.fullDetail" type="checkbox" @change="preview.toggleDetail" />Full detail
        </label>
        <button v-if="hasField" class="button" :disabled="!setup.recipe" @click="preview.plan(true)">
          Field and range…
        </button>
      </div></template
    ></SliceViewer
  >
</template>
