<script setup lang="ts">
import { computed, onMounted, ref, shallowRef } from 'vue'
import { messageOf } from '../../core/base/errors'
import { PLANE_NAMES, type PlaneName } from '../../core/data/review/planes'
import type { Reformat } from '../../core/data/review/reformat'
import type { Locators } from '../../core/engine/reformat/locators'
import type { VolumeId } from '../../electron/shared/state'
import { counted } from '../../electron/shared/wording'
import { api, json } from '../api'
import { useSession } from '../stores/session'
import FormField from '../ui/FormField.vue'
import ModalDialog from '../ui/ModalDialog.vue'
import { useAttempt } from '../ui/use-attempt'
import RangeLines from './RangeLines.vue'
import { CROSSING, useReformat } from './use-reformat'

/**
 * With a `source`, it makes the reformat and shows it. Without one it answers with the reformat, for a protocol, and
 * has no range, which is one patient's. `start` fills the form.
 */
const { source, start = {} } = defineProps<{ source?: VolumeId; start?: Partial<Reformat> }>()
const emit = defineEmits<{ close: [wanted?: Reformat] }>()

const MODES = { mean: 'Mean', mip: 'Maximum (MIP)', minip: 'Minimum (MinIP)' }

const session = useSession()
const { busy, error, attempt } = useAttempt()
const locators = shallowRef<Locators>()
const unseen = ref<string>()
const { typed, stack, outcome, draw, choosePlane } = useReformat(start, locators)
const count = computed(() => outcome.value.depths?.length)

onMounted(async () => {
  try {
    if (source) locators.value = (await json<unknown>(api.jobs.locators.$post({ json: source }))) as Locators
  } catch (cause) {
    unseen.value = messageOf(cause)
  }
})

async function accept() {
  const { wanted } = outcome.value
  if (!wanted) return
  await attempt(
    () => source && session.show(json(api.jobs.reformat.$post({ json: { ...source, reformat: wanted } }))),
    () => emit('close', wanted),
  )
}
</script>

<template>
  <ModalDialog
    title="Reformat"
    :wide="source !== undefined"
    :action="source ? `Make ${count ? counted(count, 'image') : 'the series'}` : 'Done'"
    :disabled="!outcome.wanted"
    :busy
    :error="outcome.error ?? error ?? unseen"
    @accept="accept"
    @dismiss="emit('close')"
  >
    <div :class="{ halves: source }">
      <div v-if="source" class="stack">
        <RangeLines
          v-if="locators"
          class="picture"
          tilts
          :volume="locators"
          :picture="locators.pictures[typed.crossing]"
          :crossing="typed.crossing"
          :stack
          :depths="outcome.depths"
          @change="draw"
        />
        <div v-else class="picture centred"><span v-if="!unseen" class="spinner" /></div>
        <small>Drag across the picture for a range. The large dots move its ends, and the small one tilts it.</small>
      </div>
      <div class="stack">
        <FormField v-slot="{ control }" label="Plane">
          <select
            v-bind="control"
            :value="typed.plane"
            autofocus
            @change="choosePlane(($event.target as HTMLSelectElement).value as PlaneName)"
          >
            <option v-for="name in PLANE_NAMES" :key="name">{{ name }}</option>
          </select>
        </FormField>
        <FormField v-slot="{ control }" label="Thickness" unit="mm">
          <input v-bind="control" v-model="typed.thickness" autocomplete="off" />
        </FormField>
        <FormField v-slot="{ control }" label="Interval" unit="mm">
          <input v-bind="control" v-model="typed.interval" :placeholder="typed.thickness" autocomplete="off" />
        </FormField>
        <FormField v-slot="{ control }" label="Mode">
          <select v-bind="control" v-model="typed.mode">
            <option v-for="(title, mode) in MODES" :key="mode" :value="mode">{{ title }}</option>
          </select>
        </FormField>
        <FormField v-if="source" v-slot="{ control }" label="Draw on">
          <select v-bind="control" v-model="typed.crossing">
            <option v-for="name in CROSSING[typed.plane]" :key="name">{{ name }}</option>
          </select>
        </FormField>
        <FormField v-if="source" wide label="Range" unit="mm">
          <div class="row">
            <template v-for="(name, end) in ['from', 'to']" :key="name">
              <small>{{ name }}</small>
              <input v-model="typed.range[end]" :aria-label="`Range ${name}`" placeholder="all" autocomplete="off" />
            </template>
          </div>
        </FormField>
        <FormField wide label="Tilt about each axis" unit="°">
          <div class="row">
            <template v-for="(name, axis) in ['x', 'y', 'z']" :key="name">
              <small>{{ name }}</small>
              <input v-model="typed.tilt[axis]" :aria-label="`Tilt ${name}`" placeholder="0" autocomplete="off" />
            </template>
          </div>
        </FormField>
      </div>
    </div>
  </ModalDialog>
</template>

<style scoped>
.halves {
  display: grid;
  grid-template-columns: minmax(0, 1fr) 250px;
  align-items: start;
  gap: 16px;
}
.picture {
  flex: none;
  height: min(360px, 55vh);
  background: #000;
}
</style>
