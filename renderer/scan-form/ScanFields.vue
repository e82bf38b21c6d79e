<script setup lang="ts">
import { computed, ref } from 'vue'
import type { Json, ScanForm } from '../../electron/workers/tasks/scan-form'
import IconButton from '../ui/IconButton.vue'
import { ANGLE_FILE, channelItems, geometryItems, NAME_ITEM, rawItems, STEP_ITEMS } from './fields'
import JsonField from './JsonField.vue'
import { setValue, valueAt } from './scan-json'

const { file } = defineProps<{ file: Json; form: ScanForm }>()

const channels = computed(() => file.channels as Json[])
const angles = valueAt(file, 'geometry.angles')
const listed = ref(typeof angles === 'string' || Array.isArray(angles))
/** Fields hold their own text, so they are made anew when the channels shift under them. */
const generation = ref(0)

const itemsOf = (channel: Json, place: number) =>
  channelItems(place, {
    counts: channel.kind === 'counts',
    variables: /\.(mat|h5|hdf5?|nxs?)$/i.test(String(channel.data)),
  })

function removeChannel(place: number) {
  channels.value.splice(place, 1)
  generation.value++
}
</script>

<template>
  <section v-for="(channel, place) in channels" :key="`${generation} ${place}`" class="box padded stack">
    <div class="row">
      <h2 class="grow">{{ channels.length > 1 ? `Data of spectrum ${place + 1}` : 'Data' }}</h2>
      <IconButton v-if="channels.length > 1" icon="close" label="Remove this spectrum" @click="removeChannel(place)" />
    </div>
    <JsonField v-if="place === 0" :file :item="NAME_ITEM" />
    <JsonField v-for="item in itemsOf(channel, place)" :key="item.path" :file :item />
    <label class="row">
      <input type="checkbox" :checked="Boolean(channel.raw)" @change="channel.raw = channel.raw ? undefined : {}" />
      The files are bare numbers, with no known header
    </label>
    <JsonField v-for="item in channel.raw ? rawItems(place) : []" :key="item.path" :file :item />
    <div v-if="place === channels.length - 1">
      <button type="button" class="button" @click="channels.push({ kind: channel.kind })">
        Add another spectrum’s data
      </button>
    </div>
  </section>
  <section class="box padded stack">
    <h2>Geometry</h2>
    <JsonField v-for="item in geometryItems(valueAt(file, 'geometry.type'))" :key="item.path" :file :item />
    <h2>Angles</h2>
    <label class="row">
      <input v-model="listed" type="checkbox" @change="setValue(file, 'geometry.angles', undefined)" />They are listed
      in a file
    </label>
    <JsonField v-for="item in listed ? [ANGLE_FILE] : STEP_ITEMS" :key="item.path" :file :item />
  </section>
  <datalist id="files-beside"><option v-for="name in form.names" :key="name" :value="name" /></datalist>
  <datalist id="variables">
    <option v-for="{ path, shape } in form.variables" :key="path" :value="path">{{ shape.join(' × ') }}</option>
  </datalist>
</template>

<style scoped>
section :deep(.field) {
  grid-template-columns: minmax(0, 1fr) 55%;
}
</style>
