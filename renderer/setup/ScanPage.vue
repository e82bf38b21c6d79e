<script setup lang="ts">
import { computed, ref, watch } from 'vue'
import type { Input, ScanDescription } from '../../electron/shared/state'
import DataView from './DataView.vue'
import PreviewView from './PreviewView.vue'
import ScanDetails from './ScanDetails.vue'
import SettingsPanel from './SettingsPanel.vue'
import { usePreview } from './use-preview'
import { useSetup } from './use-setup'

const props = defineProps<{ input: Input; scan: ScanDescription }>()
const emit = defineEmits<{ describe: [] }>()

const TITLES = { preview: 'Preview', image: 'Images', projection: 'Projections', sinogram: 'Sinogram' }

const setup = useSetup(props)
const preview = usePreview(setup)
const tabs = computed((): (keyof typeof TITLES)[] => [
  ...(setup.computes ? (['preview'] as const) : []),
  ...(props.scan.series ? (['image'] as const) : []),
  ...(props.scan.layout && props.scan.layout.geometry.rows > 1 ? (['projection'] as const) : []),
  ...(props.scan.series ? [] : (['sinogram'] as const)),
])
const tab = ref(tabs.value[0])
/** Of the projection on show, which the drawing follows. */
const angle = ref<number>()

watch(
  () => JSON.stringify([setup.recipe, setup.title]),
  () => (tab.value = tabs.value[0]),
)
</script>

<template>
  <div class="column grow">
    <div class="tabs row" role="tablist">
      <button v-for="name in tabs" :key="name" role="tab" :aria-selected="tab === name" @click="tab = name">
        {{ TITLES[name] }}
      </button>
    </div>
    <PreviewView v-if="tab === 'preview'" :setup :preview />
    <DataView
      v-else
      :key="tab"
      :input
      :scan
      :kind="tab"
      :start="setup.firstSlice"
      @angle="angle = $event"
      @image="setup.showSlice"
    />
  </div>
  <ScanDetails :setup :angle :warnings="preview.picture?.warnings" @describe="emit('describe')" />
  <SettingsPanel :setup :preview />
</template>

<style scoped>
.tabs {
  gap: 2px;
  padding: 2px 8px 0;
  border-bottom: 1px solid var(--line);
  background: var(--panel);
}
</style>
