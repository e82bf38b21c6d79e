import { computed, ref } from 'vue'
import type { ScanDescription } from '../../electron/session/state'
import { useDrafts } from '../stores/drafts'
import { useSession } from '../stores/session'
import { completed, isBlank, settingError, tripleError } from './draft'

/** A scan's form: the chosen method, what is wrong with the fields, and the way to run it. */
export function useSetup(inputId: string, scan: () => ScanDescription) {
  const session = useSession()
  const draft = useDrafts().of(inputId)
  const starting = ref(false)

  const method = computed(() => {
    const offered = scan().methods.filter(({ refusal }) => !refusal)
    return offered.find(({ name }) => name === draft.method) ?? offered.at(0)
  })
  const typed = computed(() => draft.settings[method.value?.name ?? ''] ?? {})
  const fields = computed(() =>
    Object.entries(method.value?.settings ?? {}).map(([key, setting]) => {
      return { key, setting, value: typed.value[key] ?? '', error: settingError(setting, typed.value[key]) }
    }),
  )
  const sizeError = computed(() => tripleError(draft.size, true))
  const voxelError = computed(() => tripleError(draft.voxel, false))
  const ready = computed(
    () => !starting.value && !sizeError.value && !voxelError.value && fields.value.every(({ error }) => !error),
  )

  function type(key: string, value: string) {
    if (method.value) draft.settings[method.value.name] = { ...typed.value, [key]: value }
  }

  async function run() {
    if (!method.value || !ready.value) return
    const { grid } = scan()
    const recipe = {
      method: method.value.name,
      settings: Object.fromEntries(fields.value.map(({ key, value }) => [key, value.trim()])),
      size: isBlank(draft.size) ? undefined : completed(draft.size, grid.size),
      voxel: isBlank(draft.voxel) ? undefined : completed(draft.voxel, grid.voxel),
      units: draft.units || undefined,
    }
    starting.value = true
    await session.reconstruct({ inputId, recipe, device: draft.device }).finally(() => (starting.value = false))
  }

  return { draft, method, fields, sizeError, voxelError, ready, type, run }
}
