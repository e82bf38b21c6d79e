<script setup lang="ts">
import { computed, toRef, useTemplateRef } from 'vue'
import type { Input, Job, ResultInfo } from '../../electron/shared/state'
import { download } from '../files/download'
import { savedName } from '../files/saved-name'
import HeaderDialog from './HeaderDialog.vue'
import { useDialogs } from '../stores/dialogs'
import { useSession } from '../stores/session'
import { commandsOf, type Command } from './commands'
import DisplayStrip from './DisplayStrip.vue'
import ReviewPanel from './panel/ReviewPanel.vue'
import MipPane from './pet/MipPane.vue'
import { imageAt, sliceLabel } from './planes/acquired'
import PlanePane from './planes/PlanePane.vue'
import { provideReview } from './review'
import ReviewToolbar from './ReviewToolbar.vue'
import { snapshotOf } from './snapshot'
import ShortcutSheet from './ShortcutSheet.vue'
import { useKeys } from './use-keys'
import VolumePane from './volume/VolumePane.vue'

const props = defineProps<{ job: Job; input: Input; result: ResultInfo }>()

const review = provideReview(
  computed(() => ({ ...props.job, result: props.result })),
  toRef(props, 'input'),
)
const { panes, active, shown, planes } = review
const grid = useTemplateRef('grid')
const dialogs = useDialogs()

const cells = computed(() => {
  const pictures = shown.pictures.value
  const groups =
    planes.layout.value === 'pet'
      ? shown.petPictures.value
      : shown.comparison.value === 'side'
        ? pictures.map((picture) => [picture])
        : [pictures]
  return panes.value.flatMap((name) =>
    (name === 'volume' ? [[]] : groups).map((pictures, place) => ({ name, pictures, key: `${name} ${place}` })),
  )
})

const hasMip = computed(() => planes.layout.value === 'pet' && !shown.comparison.value)

async function savePicture(all: boolean) {
  const element = (!all && grid.value?.querySelector('.active')) || grid.value
  const which = all ? 'views' : active.value === 'volume' ? '3-D' : active.value
  if (element) download(await snapshotOf(element), savedName(props.input.name, which, props.job.title), 'png')
}

/** That of the scanner's image nearest to the slice on show. */
function showHeader() {
  const input = useSession().inputWith(shown.job.value.inputId) ?? props.input
  const acquired = input.scan?.series?.acquired
  const index = acquired ? imageAt(acquired, planes.focus.value) : 0
  return dialogs.ask(HeaderDialog, { input, index, which: acquired && sliceLabel(acquired, index) })
}

const header: Command = { key: 'Shift+H', icon: 'header', label: 'The scanner’s DICOM header', run: showHeader }
const output: Command[] = [
  ...(props.input.scan?.series ? [header] : []),
  { key: 'K', icon: 'snapshot', label: 'Save this view as PNG', run: () => savePicture(false) },
  { key: 'Shift+K', label: 'Save all views as PNG', run: () => savePicture(true) },
  {
    key: '?',
    icon: 'keyboard',
    label: 'Mouse and keys',
    run: (): unknown => dialogs.ask(ShortcutSheet, { commands: commands.value }),
  },
]
const commands = computed(() => ({ ...commandsOf(review), Output: output }))
useKeys(review, () => Object.values(commands.value).flat())

/** A list that was just used would otherwise keep the keys. */
function takeKeys() {
  if (document.activeElement?.matches('select, [type=range]')) (document.activeElement as HTMLElement).blur()
}
</script>

<template>
  <div class="column grow">
    <ReviewToolbar :commands />
    <div ref="grid" class="views" :data-count="cells.length + Number(hasMip)" @pointerenter="takeKeys">
      <component
        :is="name === 'volume' ? VolumePane : PlanePane"
        v-for="{ name, pictures, key } in cells"
        :key
        v-bind="name === 'volume' ? {} : { name, pictures }"
        :class="{ active: panes.length > 1 && name === active }"
        @pointerdown="planes.touched.value = name"
        @wheel.passive="planes.touched.value = name"
      />
      <MipPane v-if="hasMip" />
    </div>
    <DisplayStrip />
    <Teleport defer to="#review-panel"><ReviewPanel /></Teleport>
  </div>
</template>

<style scoped>
.views {
  display: grid;
  flex: 1;
  gap: 2px;
  min-height: 0;
  background: var(--line);
}
.views[data-count='2'] {
  grid-template-columns: 1fr 1fr;
}
.views[data-count='3'] {
  grid-template: 1fr 1fr / 5fr 3fr;
}
.views[data-count='3'] > :first-child {
  grid-row: span 2;
}
.views[data-count='4'] {
  grid-template: 1fr 1fr / 1fr 1fr;
}
.active::after {
  position: absolute;
  inset: 0;
  border: 1px solid var(--accent-fill);
  content: '';
  pointer-events: none;
}
</style>
