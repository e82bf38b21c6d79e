<script setup lang="ts">
import { computed, ref, watch } from 'vue'
import MessageNote from '../ui/MessageNote.vue'
import type { Contrast } from '../viewer/contrast'
import SliceViewer from '../viewer/SliceViewer.vue'
import type { Preview } from './use-preview'
import type { Setup } from './use-setup'

const { preview } = defineProps<{ setup: Setup; preview: Preview }>()

const slice = computed(() => preview.picture?.slice)

// An unfinished picture is in the method's own unit, so the user's window is kept for each unit apart.
const contrasts = ref<Record<string, Contrast | undefined>>({})
const unit = computed(() => preview.picture?.unit ?? '')
const percent = computed(() => Math.floor(100 * (preview.picture?.share ?? 0)))

watch(
  () => preview.busy,
  () => delete contrasts.value[''],
)
</script>

<template>
  <div v-if="preview.error" class="centred">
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
    :slice
    :unit="preview.picture?.unit"
    :axes="preview.picture?.axes"
  >
    <template #footer
      ><div class="row grow" data-testid="preview-status">
        <template v-if="preview.busy"
          ><span class="spinner" /><small class="grow">Previewing, {{ percent }}%</small></template
        >
        <small v-else-if="!setup.recipe" class="grow">Correct the marked field to see it again.</small>
        <small v-else class="grow"
          >The middle slice{{ preview.picture?.coarse ? ', in larger voxels than the result’s' : '' }}</small
        >
        <label v-if="preview.picture?.coarse || preview.fullDetail" class="row">
          <input :checked="preview.fullDetail" type="checkbox" @change="preview.toggleDetail" />Full detail
        </label>
      </div></template
    ></SliceViewer
  >
</template>
