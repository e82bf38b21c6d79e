<script setup lang="ts">
import { computed, useTemplateRef } from 'vue'
import { LIMITS } from '../../core/formats/limits'
import { namedProtocol, protocolText } from '../../core/formats/protocol'
import { sameName } from '../../core/names'
import type { Protocol } from '../../core/protocols/offers'
import { download } from '../files/download'
import { useDialogs } from '../stores/dialogs'
import { useNotices } from '../stores/notices'
import { useProtocols } from '../stores/protocols'
import ConfirmDialog from '../ui/ConfirmDialog.vue'
import { portable } from './draft'
import ProtocolNameDialog from './ProtocolNameDialog.vue'
import type { Setup } from './use-setup'

const { setup } = defineProps<{ setup: Setup }>()

const library = useProtocols()
const dialogs = useDialogs()
const notices = useNotices()
const picker = useTemplateRef('picker')
const own = computed(() => library.saved.find(({ name }) => setup.protocol?.own && name === setup.protocol.name))
const confirm = (title: string, text: string, action: string) =>
  dialogs.ask<true>(ConfirmDialog, { title, text, action })

async function keep(protocol: Protocol): Promise<boolean> {
  const taken = library.saved.some(({ name }) => sameName(name, protocol.name) && name !== own.value?.name)
  if (taken && !(await confirm(`Replace “${protocol.name}”?`, 'You have a protocol of that name.', 'Replace')))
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
  const keepAs = (name: string) => recipe && keep({ ...portable(recipe), name, modality: scan.modality ?? 'CT' })
  return dialogs.ask(ProtocolNameDialog, { name: own.value?.name ?? '', keepAs })
}

async function load() {
  const file = picker.value?.files?.[0]
  if (!picker.value || !file) return
  picker.value.value = ''
  if (file.size > LIMITS.textBytes) throw new Error(`${file.name} is too large to be a protocol.`)
  await keep(namedProtocol(new Uint8Array(await file.arrayBuffer()), file.name))
}

const share = (protocol: Protocol) =>
  download(new Blob([protocolText(protocol)], { type: 'application/json' }), [protocol.name], 'json')

async function remove({ name }: Protocol) {
  if (await confirm(`Delete “${name}”?`, 'Results that were made with it are not changed.', 'Delete'))
    await library.remove(name)
}
</script>

<template>
  <div class="actions row">
    <button type="button" class="button" :disabled="!setup.recipe" @click="save">Save as protocol…</button>
    <button type="button" class="button" title="Add a protocol file or a result’s report.json" @click="picker?.click()">
      Import…
    </button>
    <template v-if="own">
      <button type="button" class="button" title="Save it as a file, for another computer" @click="share(own)">
        Share…
      </button>
      <button type="button" class="button" @click="remove(own)">Delete</button>
    </template>
    <input ref="picker" type="file" accept=".json" aria-label="Protocol file" hidden @change="load" />
  </div>
</template>

<style scoped>
.actions {
  flex-wrap: wrap;
}
</style>
