<script setup lang="ts">
import { computed } from 'vue'
import type { FolderEntry } from '../../electron/api/folder-listing'
import { PICK_TITLES, type PickKind } from '../../electron/shared/bridge'
import { formatBytes } from '../format'
import AppIcon from '../ui/AppIcon.vue'
import IconButton from '../ui/IconButton.vue'
import ModalDialog from '../ui/ModalDialog.vue'
import { useFolder } from './use-folder'

const props = defineProps<{ kind: PickKind; startIn: string }>()
const emit = defineEmits<{ close: [path?: string] }>()

const { listing, path, error, visit } = useFolder(props.startIn)
const opening = props.kind !== 'destination' && props.kind !== 'watched'
const isFile = (entry: FolderEntry) => entry.bytes !== undefined
const entries = computed(() => listing.value?.entries.filter((entry) => opening || !isFile(entry)) ?? [])

/** Enter in the path field goes into a folder, where the button would choose it. */
const go = (chooseFolder: boolean) =>
  visit(path.value, ({ file, folder }) => {
    if (opening && file) emit('close', file)
    else if (chooseFolder) emit('close', folder)
  })
</script>

<template>
  <ModalDialog
    wide
    :title="PICK_TITLES[kind]"
    :action="opening ? 'Open' : 'Choose this folder'"
    :error
    @accept="go(true)"
    @dismiss="emit('close')"
  >
    <div class="row">
      <IconButton
        icon="up"
        label="Up one folder"
        :disabled="listing?.parent === listing?.folder"
        @click="visit(listing?.parent ?? '~')"
      />
      <IconButton icon="home" label="Home folder" @click="visit('~')" />
      <input v-model="path" aria-label="Path" autofocus spellcheck="false" @keydown.enter.prevent="go(false)" />
    </div>
    <ul class="box sunken">
      <li v-for="entry in entries" :key="entry.path">
        <button
          type="button"
          class="row"
          :aria-current="entry.path === path"
          @click="isFile(entry) ? (path = entry.path) : visit(entry.path)"
          @dblclick="isFile(entry) && emit('close', entry.path)"
        >
          <AppIcon :name="isFile(entry) ? 'file' : 'folder'" :class="isFile(entry) ? 'muted' : 'folder'" />
          <span class="grow clipped">{{ entry.name }}</span>
          <small v-if="entry.bytes !== undefined">{{ formatBytes(entry.bytes) }}</small>
        </button>
      </li>
      <li v-if="listing?.omitted" class="remark muted">
        And {{ listing.omitted }} more. Type the path of the one you want.
      </li>
      <li v-else-if="listing && entries.length === 0" class="remark muted">
        No {{ opening ? 'files' : 'folders' }} here.
      </li>
    </ul>
  </ModalDialog>
</template>

<style scoped>
ul {
  height: min(340px, 45vh);
  overflow-y: auto;
}
li > button,
.remark {
  width: 100%;
  padding: 5px 10px;
}
li > button:hover {
  background: var(--raised);
}
li > button[aria-current='true'] {
  background: var(--accent-wash);
}
.folder {
  color: var(--accent);
}
</style>
