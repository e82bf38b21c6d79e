<script setup lang="ts">
import { useNotices } from '../stores/notices'
import IconButton from '../ui/IconButton.vue'
import MessageNote from '../ui/MessageNote.vue'

const notices = useNotices()
</script>

<template>
  <div class="notices stack">
    <MessageNote v-for="[text, kind] in notices.shown" :key="text" :kind :text>
      <IconButton icon="close" label="Dismiss" @click="notices.dismiss(text)" />
    </MessageNote>
  </div>
</template>

<style scoped>
.notices {
  position: fixed;
  bottom: 64px;
  left: 50%;
  width: 480px;
  translate: -50%;
}
.notices > * {
  box-shadow: 0 6px 24px #000a;
}
.notices button {
  height: 20px;
}
</style>
