import { nameKey } from '../../core/base/names'
import { api, json } from '../api'
import { useDialogs } from '../stores/dialogs'

/** A preset of that name is replaced only if the user agrees. */
export async function mayUseName(name: string): Promise<boolean> {
  const { presets } = await json(api.spectrum.library.$get())
  const taken = presets.find((preset) => !preset.builtIn && nameKey(preset.name) === nameKey(name))
  if (!taken) return true
  const text = `There is already a preset "${taken.name}". Results that were made with it stay as they are.`
  return Boolean(await useDialogs().confirm('Replace the preset?', text, 'Replace'))
}
