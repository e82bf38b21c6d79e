<script setup lang="ts">
import { computed } from 'vue'
import { useSession } from '../stores/session'
import AppIcon from '../ui/AppIcon.vue'
import { usePacs } from './pacs-store'

const session = useSession()
const pacs = usePacs()
const stuck = computed(
  () => pacs.unfinished.filter(({ state }) => state === 'refused').length + session.pacs.damaged.length,
)
</script>

<template>
  <button class="button quiet" @click="pacs.show('search')"><AppIcon name="archive" />PACS</button>
  <button class="button quiet" @click="pacs.show('queue')">
    <AppIcon name="send" />Send queue
    <span v-if="stuck > 0" class="badge stuck">{{ stuck }} failed</span>
    <span v-else-if="pacs.unfinished.length > 0" class="badge">{{ pacs.unfinished.length }} unsent</span>
  </button>
</template>

<style scoped>
.stuck {
  background: #3d1d1b;
  color: var(--danger);
}
</style>
