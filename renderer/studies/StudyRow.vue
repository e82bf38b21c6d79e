<script setup lang="ts">
import { useTemplateRef, watchPostEffect } from 'vue'
import type { Mark } from '../../core/data/result/marks'
import type { Person } from '../../core/data/result/person'
import MarkBadges from '../patients/MarkBadges.vue'
import PatientBanner from '../patients/PatientBanner.vue'
import { usePatients } from '../patients/patients-store'
import AppIcon from '../ui/AppIcon.vue'
import IconButton from '../ui/IconButton.vue'
import type { IconName } from '../ui/icons'

/** With no icon the row shows that it is busy. */
const { selected } = defineProps<{
  icon?: IconName
  thumbnail?: string
  title: string
  detail: string
  marks?: readonly Mark[]
  /** Whom the user filed it under, where its scan names nobody. */
  filing?: Person
  percent?: number
  nested?: boolean
  selected: boolean
}>()
const emit = defineEmits<{ select: []; remove: [] }>()

const patients = usePatients()
const row = useTemplateRef('row')
watchPostEffect(() => selected && row.value?.scrollIntoView({ block: 'nearest' }))
</script>

<template>
  <div ref="row" class="entry" :class="{ selected, nested }">
    <button class="main row grow" :tabindex="selected ? 0 : -1" :aria-current="selected" :title @click="emit('select')">
      <span class="picture">
        <img v-if="thumbnail" :src="`data:image/png;base64,${thumbnail}`" alt="" />
        <AppIcon v-else-if="icon" :name="icon" :class="icon" />
        <span v-else class="spinner" />
      </span>
      <span class="text grow">
        <span class="clipped">{{ title }}</span>
        <small class="clipped">{{ detail }}</small>
        <small v-if="filing"><PatientBanner :patient="filing" :flags="patients.flagsOf(filing)" /></small>
        <MarkBadges :marks />
        <progress v-if="percent !== undefined" aria-hidden="true" max="100" :value="percent" />
      </span>
    </button>
    <IconButton class="remove" tabindex="-1" icon="close" :label="`Remove ${title}`" @click="emit('remove')" />
  </div>
</template>

<style scoped>
.entry {
  --side: 44px;
  position: relative;
  display: flex;
  border-left: 2px solid transparent;
  background: var(--panel);
  content-visibility: auto;
  contain-intrinsic-height: auto 50px;
}
.nested {
  --side: 36px;
  padding-left: 14px;
}
.entry:hover {
  background: var(--raised);
}
.entry.selected {
  border-color: var(--accent);
  background: var(--accent-wash);
}
.main {
  padding: 3px 10px;
}
.picture {
  display: grid;
  flex: none;
  place-items: center;
  width: var(--side);
  height: var(--side);
  overflow: hidden;
  border-radius: 3px;
  background: #000;
}
img {
  width: var(--side);
  height: var(--side);
  object-fit: contain;
}
.text {
  display: grid;
}
svg {
  color: var(--muted);
}
.error {
  color: var(--danger);
}
.warning {
  color: var(--warning);
}
.entry > .remove {
  position: absolute;
  top: calc(50% - 14px);
  right: 4px;
  background: inherit;
  opacity: 0;
}
.entry:hover > .remove,
.remove:focus-visible {
  opacity: 1;
}
</style>
