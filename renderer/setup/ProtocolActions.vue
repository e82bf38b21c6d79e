<script setup lang="ts">
import { computed } from 'vue'
import { namedProtocol, protocolText } from '../../core/engine/protocols/protocol-file'
import { sameName } from '../../core/base/names'
import { protocolOf, type Protocol } from '../../core/engine/protocols/offers'
import { fileNames } from '../../core/data/result/file-names'
import { download } from '../files/download'
import FileButton from '../files/FileButton.vue'
import { useDialogs } from '../stores/dialogs'
import { useNotices } from '../stores/notices'
import { useProtocols } from '../stores/protocols'
import { portable } from '../stores/draft'
import ProtocolNameDialog from './ProtocolNameDialog.vue'
import type { Setup } from './use-setup'

const { setup } = defineProps<{ setup: Setup }>()

const library = useProtocols()
const dialogs = useDialogs()
const notices = useNotices()

const own = computed(() => library.saved.find(({ name }) => setup.protocol?.own && name === setup.protocol.name))

async function keep(protocol: Protocol): Promise<boolean> {
  const taken = library.saved.some(({ name }) => sameName(name, protocol.name) && name !== own.value?.name)
  if (taken && !(await dialogs.confirm(`Replace “${protocol.name}”?`, 'You have a protocol of that name.', 'Replace')))
    return false
  await library.save(protocol)
  const suits = setup.offers.protocols.some(({ name }) => name === protocol.name)
  if (suits) setup.choose(protocol.name)
  notices.tell(
    `“${protocol.name}” is saved. ${suits ? '' : 'It does not suit this scan, and is offered for those that it does.'}`,
  )
  return true
}

function save() {
  const { recipe, scan } = setup
  const { saved } = setup.outputs
  const keepAs = (name: string) =>
    recipe &&
    keep({ ...(saved.length > 0 ? protocolOf(saved) : portable(recipe)), name, modality: scan.modality ?? 'CT' })
  return dialogs.ask(ProtocolNameDialog, { name: own.value?.name ?? '', keepAs })
}

const load = (bytes: Uint8Array, name: string) => keep(namedProtocol(bytes, name))

const share = (protocol: Protocol) => download(protocolText(protocol), fileNames([protocol.name])[0], 'json')

async function remove({ name }: Protocol) {
  if (await dialogs.confirm(`Delete “${name}”?`, 'Results that were made with it are not changed.', 'Delete'))
    await library.remove(name)
}
</script>

<template>
  <div class="row wrap">
    <button type="button" class="button" :disabled="!setup.recipe" @click="save">Save as protocol…</button>
    <FileButton
      title="Add a protocol file or a result’s report.json"
      :field="{ accept: '.json', 'aria-label': 'Protocol file' }"
      @read="load"
    />
    <template v-if="own">
      <button type="button" class="button" title="Save it as a file, for another computer" @click="share(own)">
        Share…
      </button>
      <button type="button" class="button" @click="remove(own)">Delete</button>
    </template>
  </div>
</template>
