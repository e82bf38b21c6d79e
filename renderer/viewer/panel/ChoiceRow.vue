<script setup lang="ts" generic="Value extends string">
defineProps<{ label: string; choices: Record<Value, string>; disabled?: Value }>()
const chosen = defineModel<Value | undefined>({ required: true })
</script>

<template>
  <div class="choices" role="group" :aria-label="label">
    <button
      v-for="(title, value) in choices"
      :key="value"
      class="button"
      :aria-pressed="chosen === value"
      :disabled="disabled === value"
      @click="chosen = value as Value"
    >
      {{ title }}
    </button>
  </div>
</template>

<style scoped>
.choices {
  display: flex;
  gap: 3px;
}
.button {
  flex: auto;
  height: 26px;
  padding: 0 4px;
}
</style>
