<script setup lang="ts">
import { computed } from 'vue'
import MessageNote from '../../ui/MessageNote.vue'
import { useReview } from '../review'

const { shown } = useReview()
const { frames, index, label } = shown.time
const wanted = computed(() => frames.value.at(index.value))
const error = computed(() => wanted.value?.error)
</script>

<template>
  <section class="stack">
    <h2>Time</h2>
    <input
      v-model.number="index"
      type="range"
      aria-label="Time"
      title="N and Shift+N"
      min="0"
      :max="frames.length - 1"
    />
    <small data-testid="time">{{ label }}{{ wanted?.images || error ? '' : '. Reading the chosen one…' }}</small>
    <MessageNote v-if="error" kind="error" :text="error" />
  </section>
</template>
