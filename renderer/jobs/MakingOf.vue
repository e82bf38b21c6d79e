<script setup lang="ts">
import { computed } from 'vue'
import { isPlainView } from '../../electron/shared/job-kinds'
import type { Input, Job, ResultInfo } from '../../electron/shared/state'
import { useSession } from '../stores/session'
import FactList from '../ui/FactList.vue'
import CostPlot from './CostPlot.vue'
import { runFacts, settingFacts } from './result-facts'
import TailPlot from './TailPlot.vue'

const { job, input } = defineProps<{ job: Job; input: Input; result: ResultInfo }>()

const session = useSession()
const sources = computed(() => [input, ...session.inputs.filter(({ id }) => id === job.partnerId)])
</script>

<template>
  <details>
    <summary>How it was made</summary>
    <div class="stack">
      <small>{{ result.derivation }}</small>
      <small v-for="sentence in result.corrections" :key="sentence">{{ sentence }}</small>
      <TailPlot v-if="result.scatter?.profile" :profile="result.scatter.profile" />
      <FactList :facts="[...runFacts(job, result, sources), ...settingFacts(job, result)]" />
      <CostPlot :cost="result.cost" />
      <div v-if="!isPlainView(job.recipe)">
        <button
          class="button"
          title="The same settings, as a new result"
          @click="session.show(session.runAgain(job.id))"
        >
          Run again
        </button>
      </div>
    </div>
  </details>
</template>

<style scoped>
dl {
  font-size: 12px;
}
</style>
