<script setup lang="ts">
import { reactive, ref, watch } from 'vue'
import type { SavedDestination } from '../../electron/shared/pacs-state'
import { api, json } from '../api'
import { usePickers } from '../files/use-pickers'
import FormField from '../ui/FormField.vue'
import ModalDialog from '../ui/ModalDialog.vue'
import { destinationOf, formOf, isEncrypted } from './destination-form'
import TestAnswer, { type Answer } from './TestAnswer.vue'
import TextField from '../ui/TextField.vue'
import { useAttempt } from '../ui/use-attempt'

const FILES = { caFile: 'CA certificate', certFile: 'Client certificate', keyFile: 'Client key' } as const
const SECRET_LABELS = { basic: 'Password', bearer: 'Token', oauth: 'Client secret' }

const { saved } = defineProps<{ saved?: SavedDestination }>()
const emit = defineEmits<{ close: [name?: string] }>()

const { pick } = usePickers()
const form = reactive(formOf(saved))
const answer = ref<Answer>()
const saving = useAttempt()
const testing = useAttempt()
const keepsSecret = saved?.secret && saved.secret !== 'missing'

const draft = () => ({
  json: { destination: destinationOf(form), secret: form.secret, proxySecret: form.proxySecret, replaces: saved?.name },
})

function forgetAnswers() {
  answer.value = saving.error.value = testing.error.value = undefined
}
watch(form, forgetAnswers)

function test() {
  forgetAnswers()
  const tried = JSON.stringify(form)
  return testing.attempt(
    () => json(api.pacs.destinations.try.$post(draft())),
    (found) => (answer.value = tried === JSON.stringify(form) ? found : undefined),
  )
}

function save() {
  forgetAnswers()
  return saving.attempt(
    () => api.pacs.destinations.save.$post(draft()),
    () => emit('close', form.name.trim()),
  )
}

async function browse(file: keyof typeof FILES) {
  form.files[file] = (await pick('certificate')).at(0) ?? form.files[file]
}
</script>

<template>
  <ModalDialog
    wide
    :title="saved ? 'Edit the destination' : 'Add a destination'"
    action="Save"
    :busy="saving.busy.value"
    :error="saving.error.value ?? testing.error.value"
    @accept="save"
    @dismiss="emit('close')"
  >
    <div class="row">
      <TextField v-model="form.name" label="Name" placeholder="Main archive" />
      <FormField v-slot="{ control }" class="grow" wide label="Protocol">
        <select v-bind="control" v-model="form.web">
          <option :value="false">DICOM (DIMSE)</option>
          <option :value="true">DICOMweb</option>
        </select>
      </FormField>
    </div>
    <template v-if="form.web">
      <TextField v-model="form.address" label="Address" placeholder="https://pacs.example/dicom-web" />
      <div class="row">
        <FormField v-slot="{ control }" class="grow" wide label="Login">
          <select v-bind="control" v-model="form.login">
            <option value="none">None</option>
            <option value="basic">User and password</option>
            <option value="bearer">Bearer token</option>
            <option value="oauth">OAuth client</option>
          </select>
        </FormField>
        <TextField v-if="form.login === 'basic'" v-model="form.user" label="User" />
        <TextField v-if="form.login === 'oauth'" v-model="form.clientId" label="Client ID" />
        <TextField
          v-if="form.login !== 'none'"
          v-model="form.secret"
          type="password"
          :label="SECRET_LABELS[form.login]"
        />
      </div>
      <div v-if="form.login === 'oauth'" class="row">
        <TextField v-model="form.tokenUrl" label="Token address" placeholder="https://login.example/oauth2/token" />
        <TextField v-model="form.scope" label="Scope" placeholder="If needed" />
      </div>
      <div class="row">
        <FormField v-slot="{ control }" class="grow" wide label="Proxy">
          <select v-bind="control" v-model="form.route">
            <option value="system">As set on this computer</option>
            <option value="none">None</option>
            <option value="own">Another proxy</option>
          </select>
        </FormField>
        <TextField
          v-if="form.route === 'own'"
          v-model="form.proxy"
          label="Proxy address"
          placeholder="http://proxy.example:3128"
        />
      </div>
      <div v-if="form.route === 'own'" class="row">
        <TextField v-model="form.proxyUser" label="Proxy user" placeholder="If needed" />
        <TextField v-model="form.proxySecret" type="password" label="Proxy password" />
      </div>
      <small v-if="form.login !== 'none' || (form.route === 'own' && form.proxyUser)">
        The secret is kept in this computer’s key store, if it has one.
        <template v-if="keepsSecret"
          >Leave it empty to keep the present one, unless you change the address or user.</template
        >
      </small>
    </template>
    <template v-else>
      <div class="row">
        <TextField v-model="form.host" label="Host" placeholder="Name or IP address" />
        <TextField v-model="form.port" label="Port" />
      </div>
      <div class="row">
        <TextField v-model="form.aeTitle" label="AE title of the PACS" />
        <TextField v-model="form.callingAe" label="AE title of this computer" placeholder="SINOPTIC" />
      </div>
      <label class="row">
        <input v-model="form.move" type="checkbox" />Retrieve by C-MOVE instead of C-GET
        <small>This computer then listens during each retrieve.</small>
      </label>
      <div v-if="form.move" class="row">
        <TextField v-model="form.listenHost" label="Listen on" placeholder="This computer’s IP address" />
        <TextField v-model="form.listenPort" label="Listening port" />
      </div>
      <label class="row"><input v-model="form.tls" type="checkbox" />Encrypt with TLS</label>
    </template>
    <div v-if="isEncrypted(form)" class="row">
      <TextField
        v-for="(label, file) in FILES"
        :key="file"
        v-model="form.files[file]"
        :label
        placeholder="PEM file, if needed"
      >
        <button type="button" class="button" title="Browse" @click="browse(file)">…</button>
      </TextField>
    </div>
    <div class="row">
      <button type="button" class="button" :disabled="testing.busy.value" @click="test">Test</button>
      <span v-if="testing.busy.value" class="spinner" />
    </div>
    <TestAnswer v-if="answer" :answer />
  </ModalDialog>
</template>
