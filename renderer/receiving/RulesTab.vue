<script setup lang="ts">
import type { SeriesView } from '../../electron/receiving/view'
import { ruleFor, type Rule } from '../../electron/shared/rules'
import { joined } from '../../electron/shared/wording'
import { useDialogs } from '../stores/dialogs'
import IconButton from '../ui/IconButton.vue'
import { useReceiving } from './receiving-store'
import RuleDialog from './RuleDialog.vue'
import { conditionsLine } from './wording'

const { rules, series } = defineProps<{ rules: Rule[]; series: SeriesView[] }>()

const [dialogs, receiving] = [useDialogs(), useReceiving()]

const takenBy = (rule: Rule) => series.filter(({ facts }) => ruleFor(rules, facts) === rule).length
const edit = (place: number) => dialogs.ask(RuleDialog, { rules, place })

const swap = (a: number, b: number) =>
  receiving.saveRules({ rules: rules.map((rule, at) => (at === a ? rules[b] : at === b ? rules[a] : rule)) })

async function remove({ name }: Rule) {
  const text = 'The series that it would take are then only kept, unless another rule takes them.'
  if (await dialogs.confirm(`Remove the rule “${name}”?`, text, 'Remove'))
    await receiving.saveRules({ rules: rules.filter((rule) => rule.name !== name) })
}
</script>

<template>
  <p class="muted">
    The first rule that fits takes a series. A series that no rule takes is kept, and nothing is sent.
  </p>
  <ol v-if="rules.length > 0" class="stack" aria-label="Rules">
    <li v-for="(rule, place) in rules" :key="rule.name" class="box padded row">
      <div class="grow">
        <strong>{{ place + 1 }}. {{ rule.name }}</strong>
        <p>{{ conditionsLine(rule.when) }}</p>
        <p class="muted">
          {{
            joined(
              `${rule.protocol} to ${rule.to}${rule.sendOriginals ? ', with the scanner’s images' : ''}`,
              series.length > 0 && `would take ${takenBy(rule)} of the ${series.length} series here`,
            )
          }}
        </p>
      </div>
      <IconButton icon="up" label="Earlier" :disabled="place === 0" @click="swap(place, place - 1)" />
      <IconButton icon="down" label="Later" :disabled="place === rules.length - 1" @click="swap(place, place + 1)" />
      <button class="button" @click="edit(place)">Edit…</button>
      <button class="button" @click="remove(rule)">Remove…</button>
    </li>
  </ol>
  <div>
    <button class="button" :class="{ primary: rules.length === 0 }" @click="edit(rules.length)">Add a rule…</button>
  </div>
</template>

<style scoped>
ol {
  padding: 0;
  overflow-wrap: anywhere;
}
</style>
