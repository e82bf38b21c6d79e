<script setup lang="ts">
import { computed, reactive, ref, watch } from 'vue'
import { typedNumber } from '../../core/base/typed-number'
import type { NodeSettings, ReceivingView } from '../../electron/session/receiving-service'
import type { Rules } from '../../electron/shared/rules'
import { usePickers } from '../files/use-pickers'
import FormField from '../ui/FormField.vue'
import IconButton from '../ui/IconButton.vue'
import MessageNote from '../ui/MessageNote.vue'
import TextField from '../ui/TextField.vue'
import { useAttempt } from '../ui/use-attempt'
import { useReceiving } from './receiving-store'

const { view, rules, settings } = defineProps<{ view: ReceivingView; rules: Rules; settings: NodeSettings }>()

const PEM_FILES = { certFile: 'Certificate', keyFile: 'Its key', caFile: 'Callers’ CA (optional)' } as const

const receiving = useReceiving()
const { pick } = usePickers()
const { busy, error, attempt } = useAttempt()

const form = reactive({
  ...{ ae: settings.ae, port: String(settings.port), bind: settings.bind },
  ...{ secure: settings.tls !== undefined, tls: { certFile: '', keyFile: '', caFile: '', ...settings.tls } },
  callers: rules.callers.map((text) => ({ ae: text.replace(/@[^@]*$/, ''), host: /@([^@]*)$/.exec(text)?.[1] ?? '' })),
  watch: [...rules.watch],
  ...{ quiet: String(rules.quietSeconds), days: String(rules.keepDays), quota: String(rules.quotaGigabytes) },
})
const saved = ref(false)
watch(form, () => (saved.value = false))

const binds = computed(() => ({
  ...Object.fromEntries([settings.bind, ...view.addresses].map((address) => [address, `The network, at ${address}`])),
  '127.0.0.1': 'This computer only',
  '0.0.0.0': 'The network, at every address',
}))

function numberIn(text: string, what: string, isSound: (value: number) => boolean): number {
  const value = text.trim() ? typedNumber(text) : NaN
  if (!Number.isFinite(value) || !isSound(value)) throw new Error(`Give ${what}.`)
  return value
}

async function keep() {
  const port = numberIn(form.port, 'a port from 1 to 65535', (n) => Number.isInteger(n) && n >= 1 && n <= 65535)
  const { certFile, keyFile, caFile } = form.tls
  if (form.secure && !(certFile && keyFile)) throw new Error('TLS needs a certificate and its key.')
  const callers = form.callers.filter(({ ae, host }) => ae.trim() || host.trim())
  if (form.bind !== '127.0.0.1' && callers.length === 0)
    throw new Error('To take images from the network, add a caller.')
  await receiving.saveRules({
    callers: callers.map(({ ae, host }) => (host.trim() ? `${ae.trim()}@${host.trim()}` : ae.trim())),
    watch: form.watch,
    quietSeconds: numberIn(form.quiet, 'a quiet time from 0.1 to 86400 seconds', (n) => n >= 0.1 && n <= 86_400),
    keepDays: numberIn(form.days, 'an age limit of 0 days or more', (n) => n >= 0),
    quotaGigabytes: numberIn(form.quota, 'a quota above 0 GB', (n) => n > 0),
  })
  const tls = form.secure ? { certFile, keyFile, caFile: caFile || undefined } : undefined
  const address = { ae: form.ae.trim(), bind: form.bind, port, tls }
  // A new address breaks off whoever is sending.
  const { on, ...before } = settings
  const text = ({ ae, bind, port, tls }: typeof before) =>
    [ae, bind, port, tls?.certFile, tls?.keyFile, tls?.caFile].join()
  if (text(address) !== text(before)) await receiving.configure({ on, ...address })
}

async function browse(key: keyof typeof PEM_FILES) {
  form.tls[key] = (await pick('certificate')).at(0) ?? form.tls[key]
}

async function addFolder() {
  form.watch = [...new Set([...form.watch, ...(await pick('watched'))])]
}
</script>

<template>
  <form class="stack" @submit.prevent="attempt(keep, () => (saved = true))">
    <section class="box padded stack">
      <h2>This node</h2>
      <div class="three">
        <TextField v-model="form.ae" label="AE title" />
        <TextField v-model="form.port" label="Port" />
        <FormField v-slot="{ control }" wide label="Reachable from">
          <select v-bind="control" v-model="form.bind">
            <option v-for="(label, value) in binds" :key="value" :value>{{ label }}</option>
          </select>
        </FormField>
      </div>
      <label class="row"><input v-model="form.secure" type="checkbox" />Use TLS</label>
      <div v-if="form.secure" class="three">
        <TextField v-for="(label, key) in PEM_FILES" :key v-model="form.tls[key]" :label>
          <IconButton icon="folder" :label="`Browse for ${label}`" @click="browse(key)" />
        </TextField>
      </div>
    </section>
    <section class="box padded stack">
      <h2>Callers</h2>
      <small>
        List each scanner, and the PACS if it confirms by storage commitment. Nobody else gets in. With no list, only
        this computer may call.
      </small>
      <div v-for="(caller, place) in form.callers" :key="place" class="row">
        <input v-model="caller.ae" :aria-label="`AE title of caller ${place + 1}`" placeholder="AE title" />
        <input
          v-model="caller.host"
          :aria-label="`Address of caller ${place + 1}`"
          placeholder="IP address (any if empty)"
        />
        <IconButton icon="close" label="Remove this caller" @click="form.callers.splice(place, 1)" />
      </div>
      <div>
        <button type="button" class="button" @click="form.callers.push({ ae: '', host: '' })">Add a caller</button>
      </div>
    </section>
    <section class="box padded stack">
      <h2>Watched folders</h2>
      <small>Each folder or file in a watched folder is one raw scan. Sinoptic changes nothing there.</small>
      <div v-for="(folder, place) in form.watch" :key="folder" class="row">
        <span class="grow clipped" :title="folder">{{ folder }}</span>
        <IconButton icon="close" label="Stop watching this folder" @click="form.watch.splice(place, 1)" />
      </div>
      <div><button type="button" class="button" @click="addFolder">Watch a folder…</button></div>
    </section>
    <section class="box padded stack">
      <h2>Times and limits</h2>
      <div class="three">
        <TextField
          v-model="form.quiet"
          label="Quiet time (seconds)"
          help="A series is complete after this long with no new image."
        />
        <TextField v-model="form.days" label="Age limit (days)" help="Only what the PACS has confirmed is removed." />
        <TextField
          v-model="form.quota"
          label="Disk quota (GB)"
          help="When nothing can be removed, new images are refused."
        />
      </div>
    </section>
    <footer class="row">
      <button class="button primary" :disabled="busy">Save</button>
      <MessageNote v-if="error" class="grow" kind="error" :text="error" />
      <span v-else-if="saved" class="muted" role="status">Saved.</span>
    </footer>
  </form>
</template>

<style scoped>
.three {
  display: grid;
  grid-template-columns: repeat(3, minmax(0, 1fr));
  align-items: start;
  gap: 10px;
}
footer {
  position: sticky;
  bottom: -16px;
  padding: 8px 0;
  background: var(--page);
}
</style>
