import { computed } from 'vue'
import { sameName } from '../../core/base/names'
import { useDialogs } from '../stores/dialogs'
import { useSession } from '../stores/session'
import TextDialog from '../ui/TextDialog.vue'
import type { Contrast } from './contrast'

/** The user's own window presets for a unit. They are kept in the workspace. */
export function useOwnWindows(unit: () => string) {
  const { preferences } = useSession()
  const dialogs = useDialogs()
  const own = computed(() => preferences.windows?.filter((preset) => preset.unit === unit()) ?? [])

  const without = (name: string) =>
    preferences.windows?.filter((preset) => !(preset.unit === unit() && sameName(preset.name, name))) ?? []

  /** `reserved` are the names of the built-in presets. */
  async function save({ width, level }: Contrast, reserved: readonly string[]) {
    const faultIn = (name: string) =>
      [...reserved, ...own.value.map((preset) => preset.name)].some((other) => sameName(other, name))
        ? 'There is a preset of that name already.'
        : undefined
    const question = { title: `Save W ${width}, L ${level} as a preset`, label: 'Name', action: 'Save', faultIn }
    const name = await dialogs.ask<string>(TextDialog, { ...question, longest: 30 })
    if (name) preferences.windows = [...without(name), { name, unit: unit(), width, level }]
  }

  return {
    presets: computed(() => Object.fromEntries(own.value.map(({ name, width, level }) => [name, { width, level }]))),
    save,
    remove: (name: string) => void (preferences.windows = without(name)),
  }
}
