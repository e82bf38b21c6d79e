<script setup lang="ts">
import { onMounted, useTemplateRef } from 'vue'
import MessageNote from './MessageNote.vue'

const props = defineProps<{
  title: string
  action: string
  /** In place of "Cancel", where that could be misread. */
  dismissal?: string
  disabled?: boolean
  busy?: boolean
  error?: string
  wide?: boolean
}>()
const emit = defineEmits<{ accept: []; dismiss: [] }>()

const dialog = useTemplateRef('dialog')
onMounted(() => dialog.value?.showModal())

function holdWhileBusy(event: Event) {
  if (props.busy) event.preventDefault()
}
</script>

<template>
  <dialog ref="dialog" :class="{ wide }" :aria-label="title" @cancel="holdWhileBusy" @close="emit('dismiss')">
    <form class="stack" @submit.prevent="emit('accept')">
      <h1>{{ title }}</h1>
      <slot />
      <footer class="stack">
        <MessageNote v-if="error" kind="error" :text="error" />
        <div class="row">
          <span v-if="busy" class="spinner" />
          <button type="button" class="button" :disabled="busy" @click="emit('dismiss')">
            {{ dismissal ?? 'Cancel' }}
          </button>
          <button class="button primary" :disabled="disabled || busy">{{ action }}</button>
        </div>
      </footer>
    </form>
  </dialog>
</template>

<style scoped>
dialog {
  width: 500px;
  padding: 18px 20px 0;
  scroll-padding-bottom: 60px;
}
.wide {
  width: 680px;
}
form {
  gap: 14px;
}
h1 {
  font-size: 15px;
}
/* In a low window the form scrolls, and its buttons stay in sight. */
footer {
  position: sticky;
  bottom: 0;
  margin: -8px -20px 0;
  padding: 8px 20px 14px;
  background: var(--panel);
}
footer > .row {
  justify-content: end;
}
</style>
