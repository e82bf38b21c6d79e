<script setup lang="ts">
import { useId } from 'vue'

defineProps<{ label: string; unit?: string; help?: string; error?: string; wide?: boolean }>()

const id = useId()
</script>

<template>
  <div class="field" :class="{ wide }">
    <label :for="id"
      >{{ label }} <small v-if="unit">({{ unit }})</small></label
    >
    <slot :control="{ id, 'aria-describedby': `${id}-help`, 'aria-invalid': error !== undefined }" />
    <small v-if="error" :id="`${id}-help`" class="danger" role="alert">{{ error }}</small>
    <small v-else-if="help" :id="`${id}-help`">{{ help }}</small>
  </div>
</template>

<style scoped>
.field {
  display: grid;
  grid-template-columns: minmax(0, 1fr) 142px;
  align-items: center;
  gap: 3px 8px;
}
.wide {
  grid-template-columns: minmax(0, 1fr);
}
.field > small {
  grid-column: 1 / -1;
  font-size: 11.5px;
  line-height: 1.35;
}
</style>
