<script setup lang="ts">
import { computed } from 'vue'
import { formatBytes, formatDuration } from '../format'
import { useShortcuts } from '../stores/use-shortcuts'
import { useDialogs } from '../stores/dialogs'
import { useSession } from '../stores/session'
import AppIcon from '../ui/AppIcon.vue'
import FormField from '../ui/FormField.vue'
import MessageNote from '../ui/MessageNote.vue'
import SidePanel from '../ui/SidePanel.vue'
import BatchDialog from './BatchDialog.vue'
import ProtocolActions from './ProtocolActions.vue'
import ProtocolChoice from './ProtocolChoice.vue'
import ProtocolOutputs from './ProtocolOutputs.vue'
import QuickSliders from './QuickSliders.vue'
import SettingFields from './SettingFields.vue'
import SettingFolds from './SettingFolds.vue'
import type { Preview } from './use-preview'
import type { Setup } from './use-setup'

const { setup, preview } = defineProps<{ setup: Setup; preview: Preview }>()

const session = useSession()
const dialogs = useDialogs()
const forecast = computed(() => preview.picture?.forecast)
const several = computed(() => setup.outputs.list.length)
const action = computed(() =>
  several.value ? `Make ${several.value} series` : setup.computes ? 'Reconstruct' : 'Show',
)

useShortcuts({ 'Ctrl+Enter': setup.run })
</script>

<template>
  <SidePanel>
    <section class="notes stack"><slot name="notes" /></section>
    <form id="set-up" @submit.prevent="setup.run">
      <section class="stack">
        <ProtocolChoice :setup />
        <FormField v-if="setup.partner" v-slot="{ control }" wide label="Second series">
          <select
            v-bind="control"
            :value="setup.partner.id"
            @change="setup.choosePartner(($event.target as HTMLSelectElement).value)"
          >
            <option v-for="{ id, name, scan } in setup.offers.partners" :key="id" :value="id">
              {{ name }} ({{ scan?.series?.images }})
            </option>
          </select>
        </FormField>
        <SettingFields :setup :fields="setup.fields.filter(({ key }) => setup.asked.includes(key))" />
        <QuickSliders :setup />
        <slot name="tasks" />
      </section>
      <SettingFolds :setup />
      <ProtocolOutputs :setup />
      <ProtocolActions v-if="setup.computes || several" :setup />
    </form>
    <slot />
    <template #actions>
      <div class="stack">
        <template v-if="setup.computes">
          <MessageNote v-if="forecast?.doubt" kind="warning" :text="forecast.doubt" />
          <small v-if="forecast" data-testid="forecast">
            About {{ formatDuration(forecast.seconds) }} and {{ formatBytes(forecast.bytes, 2) }} of memory{{
              several ? `, for “${setup.draft.output}”` : ''
            }}
          </small>
          <small v-else>{{ preview.busy ? 'Working out time and memory…' : 'No forecast without a preview' }}</small>
        </template>
        <div v-if="!setup.idle" class="row">
          <button
            v-if="(setup.computes || several) && session.inputs.length > 1"
            type="button"
            class="button large"
            title="Apply this protocol to several scans"
            :disabled="!setup.recipe"
            @click="dialogs.ask(BatchDialog, { setup })"
          >
            Many scans…
          </button>
          <button
            form="set-up"
            class="button primary large"
            title="Ctrl+Enter"
            :disabled="!setup.recipe || setup.starting"
          >
            <AppIcon name="run" />{{ action }}
          </button>
        </div>
        <slot name="actions" />
      </div>
    </template>
  </SidePanel>
</template>

<style scoped>
.notes:empty {
  display: none;
}
#set-up {
  padding: 0;
}
#set-up > :deep(*) {
  padding: 10px 14px;
}
#set-up > :deep(* + *) {
  border-top: 1px solid var(--line);
}
.button.large {
  flex: 1 1 auto;
  padding: 0 8px;
}
</style>
