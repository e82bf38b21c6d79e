<script setup lang="ts">
import { computed, ref, watch } from 'vue'
import type { Input, ScanDescription } from '../../electron/shared/state'
import { usePanels } from '../ui/panels'
import TabRow from '../ui/TabRow.vue'
import DataView from './DataView.vue'
import PreviewView from './PreviewView.vue'
import ScanDetails from './ScanDetails.vue'
import ScanWarnings from './ScanWarnings.vue'
import SettingsPanel from './SettingsPanel.vue'
import { usePreview } from './use-preview'
import { useSetup } from './use-setup'

const props = defineProps<{ input: Input; scan: ScanDescription }>()
const emit = defineEmits<{ describe: [] }>()

const panels = usePanels()
const setup = useSetup(props)
const preview = usePreview(setup)
const tabs = computed(() => [
  'Preview',
  ...((props.scan.layout?.geometry.rows ?? 1) > 1 ? ['Projections'] : []),
  'Sinogram',
])
const tab = ref('Preview')
/** Of the projection on show, which the drawing follows. */
const angle = ref<number>()
const apart = computed(() => panels.roomy && !panels.folded.tasks)

watch(
  () => JSON.stringify([setup.recipe, setup.title]),
  () => (tab.value = 'Preview'),
)
</script>

<template>
  <div class="column grow">
    <TabRow v-model="tab" :tabs />
    <PreviewView v-if="tab === 'Preview'" :setup :preview />
    <DataView
      v-else
      :key="tab"
      :input
      :scan
      :kind="tab === 'Sinogram' ? 'sinogram' : 'projection'"
      @angle="angle = $event"
    />
  </div>
  <ScanDetails v-if="apart" class="apart" :setup :angle @describe="emit('describe')" />
  <SettingsPanel :setup :preview>
    <template #notes><ScanWarnings :setup :warnings="preview.picture?.warnings" /></template>
    <ScanDetails v-if="!apart" :setup :angle @describe="emit('describe')" />
  </SettingsPanel>
</template>

<style scoped>
.apart {
  flex: none;
  width: 280px;
  padding: 12px;
  overflow-y: auto;
  border-left: 1px solid var(--line);
}
</style>
