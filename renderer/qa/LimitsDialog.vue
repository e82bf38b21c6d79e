<script setup lang="ts">
import { reactive } from 'vue'
import { InputError } from '../../core/base/errors'
import { typedNumber } from '../../core/base/typed-number'
import { FIGURE_NAMES, type WaterCheck } from '../../core/data/review/water-limits'
import { FIGURE_TITLES } from '../../electron/shared/water-check'
import { api, json } from '../api'
import FormField from '../ui/FormField.vue'
import ModalDialog from '../ui/ModalDialog.vue'
import { useAttempt } from '../ui/use-attempt'

const { check } = defineProps<{ check?: WaterCheck }>()
const emit = defineEmits<{ close: [saved?: true] }>()

const typed = reactive({ waterHu: '', noiseHu: '', uniformityHu: '' })
const { busy, error, attempt } = useAttempt()
const HELP = {
  waterHu: 'Either side of 0, for every scanner. The usual limit is 5.',
  noiseHu: check
    ? `Only for ${[check.scanner, check.technique].filter(Boolean).join(' at ')}. Leave it empty for no limit.`
    : 'Show a check first: this limit belongs to its scanner and technique.',
  uniformityHu: 'For every scanner. The usual limit is 5.',
}

void attempt(
  () => json(api.qa.limits.$get({ query: { checkId: check?.id ?? '' } })),
  (limits) => FIGURE_NAMES.forEach((name) => (typed[name] = String(limits[name] ?? ''))),
)

function limitOf(name: keyof typeof typed): number {
  const limit = typedNumber(typed[name])
  if (limit > 0) return limit
  throw new InputError(`The limit on ${FIGURE_TITLES[name].toLowerCase()} must be a number above 0.`)
}

function save() {
  const noiseHu = typed.noiseHu.trim() === '' ? undefined : limitOf('noiseHu')
  const limits = { waterHu: limitOf('waterHu'), uniformityHu: limitOf('uniformityHu'), noiseHu }
  return api.qa.limits.$post({ json: { limits, checkId: check?.id } })
}
</script>

<template>
  <ModalDialog
    title="Limits of the water check"
    action="Save"
    :busy
    :error
    @accept="attempt(save, () => emit('close', true))"
    @dismiss="emit('close')"
  >
    <FormField
      v-for="name in FIGURE_NAMES"
      :key="name"
      v-slot="{ control }"
      :label="FIGURE_TITLES[name]"
      unit="HU"
      :help="HELP[name]"
    >
      <input v-bind="control" v-model="typed[name]" :disabled="busy || (name === 'noiseHu' && !check)" />
    </FormField>
    <p class="muted">They hold for {{ check ? 'the check on show and for ' : '' }}later checks.</p>
  </ModalDialog>
</template>
