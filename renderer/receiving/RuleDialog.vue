<script setup lang="ts">
import { computed, reactive, useId } from 'vue'
import type { Facts, Rule } from '../../electron/shared/rules'
import { usePacs } from '../pacs/pacs-store'
import FormField from '../ui/FormField.vue'
import ModalDialog from '../ui/ModalDialog.vue'
import TextField from '../ui/TextField.vue'
import { useAttempt } from '../ui/use-attempt'
import { useReceiving } from './receiving-store'
import { formOf, PATTERNS, ruleOf, thicknessFault } from './rule-form'
import RulePreview from './RulePreview.vue'

/** `place` is past the end for a new rule. */
const { rules, place } = defineProps<{ rules: Rule[]; place: number }>()
const emit = defineEmits<{ close: [] }>()

const [receiving, pacs, listId] = [useReceiving(), usePacs(), useId()]
const { busy, error, attempt } = useAttempt()
const old = rules.at(place)
const form = reactive(formOf(old ?? {}))
void pacs.load().then(() => (form.to ||= pacs.chosenName ?? ''))

const rule = computed(() => ruleOf(form))
const fault = computed(() => thicknessFault(form))
const series = computed(() => receiving.view?.series ?? [])

/** A rules file may name an address or a protocol file, which stay on offer. */
const withOwn = (names: readonly string[], own?: string) => [...new Set([...names, ...(own ? [own] : [])])]
const protocols = computed(() => withOwn(receiving.view?.protocols ?? [], old?.protocol))
const destinations = computed(() => withOwn(pacs.destinations?.map(({ name }) => name) ?? [], old?.to))

const valuesOf = (facts: Facts, key: keyof typeof PATTERNS) => (key === 'station' ? facts.stations : facts[key] || [])
const seen = (key: keyof typeof PATTERNS) => new Set(series.value.flatMap(({ facts }) => valuesOf(facts, key)))

async function addDestination() {
  const before = pacs.chosenName
  await pacs.edit()
  if (pacs.chosenName !== before) form.to = pacs.chosenName ?? ''
}

const save = () =>
  attempt(
    () => receiving.saveRules({ rules: [...rules.slice(0, place), rule.value, ...rules.slice(place + 1)] }),
    () => emit('close'),
  )
</script>

<template>
  <ModalDialog
    class="rule"
    :title="old ? 'Edit the rule' : 'Add a rule'"
    action="Save"
    :disabled="!rule.name || !form.protocol || !form.to || fault !== undefined"
    :busy
    :error="error ?? fault"
    @accept="save"
    @dismiss="emit('close')"
  >
    <div class="sides">
      <div class="fields">
        <TextField v-model="form.name" label="Name" autofocus />
        <FormField v-for="(label, key) in PATTERNS" :key v-slot="{ control }" wide :label>
          <input v-bind="control" v-model="form[key]" :list="listId + key" placeholder="Any" autocomplete="off" />
          <datalist :id="listId + key"><option v-for="value in seen(key)" :key="value" :value /></datalist>
        </FormField>
        <div class="row">
          <TextField v-model="form.min" label="From (mm)" placeholder="Any" />
          <TextField v-model="form.max" label="To (mm)" placeholder="Any" />
        </div>
        <small class="across">
          * stands for any text, and letter case does not matter. From and To are slice thicknesses.
        </small>
        <FormField v-slot="{ control }" wide label="Protocol">
          <select v-bind="control" v-model="form.protocol">
            <option value="" disabled>Choose…</option>
            <option v-for="name in protocols" :key="name">{{ name }}</option>
          </select>
        </FormField>
        <FormField v-slot="{ control }" wide label="Send to">
          <div class="row">
            <select v-bind="control" v-model="form.to">
              <option v-for="name in destinations" :key="name">{{ name }}</option>
            </select>
            <button type="button" class="button" @click="addDestination">Add…</button>
          </div>
        </FormField>
        <label class="row across">
          <input v-model="form.sendOriginals" type="checkbox" />Send the scanner’s own images too
        </label>
        <details class="across" :open="old?.accept !== undefined">
          <summary>Warnings that need not wait</summary>
          <FormField v-slot="{ control }" wide label="One on each line, such as: The slices are sheared*">
            <textarea v-bind="control" v-model="form.accept" rows="2" spellcheck="false" />
          </FormField>
        </details>
      </div>
      <RulePreview :when="rule.when" :earlier="rules.slice(0, place)" :series />
    </div>
  </ModalDialog>
</template>

<style scoped>
dialog.rule {
  width: 860px;
}
.sides {
  display: grid;
  grid-template-columns: minmax(0, 3fr) minmax(0, 2fr);
  gap: 18px;
}
.fields {
  display: grid;
  grid-template-columns: repeat(2, minmax(0, 1fr));
  align-content: start;
  gap: 8px 10px;
}
.across {
  grid-column: 1 / -1;
}
textarea {
  padding: 4px 7px;
  border: 1px solid var(--line-strong);
  border-radius: var(--radius);
  background: var(--page);
  color: inherit;
  font: inherit;
  resize: vertical;
}
</style>
