<script setup lang="ts">
import { PAGES, useSession } from '../stores/session'
import AppIcon from '../ui/AppIcon.vue'

const session = useSession()
</script>

<template>
  <button class="button quiet" @click="session.selectedId = PAGES.receiving">
    <AppIcon name="inbox" />Receiving
    <span v-if="session.receiving.waiting > 0" class="badge" title="Series that wait for you">
      {{ session.receiving.waiting }}
    </span>
    <span v-else-if="session.receiving.troubled" class="badge" title="Something needs your attention">!</span>
    <span v-else-if="session.receiving.on" class="badge on">on</span>
  </button>
</template>

<style scoped>
.on {
  background: color-mix(in srgb, var(--good) 16%, var(--panel));
  color: var(--good);
}
</style>
