import { computed, onUnmounted, ref, shallowRef, watch, type Ref } from 'vue'
import { messageOf } from '../../core/base/errors'
import type { FormPreview } from '../../electron/workers/tasks/preview-scan-form'
import type { Json } from '../../electron/workers/tasks/scan-form'
import { api, json } from '../api'
import { provisional } from './scan-json'

const PAUSE_MS = 400

/** The pictures of a form as it is typed. One is made at a time, and then that of the latest description. */
export function useFormPreview(id: string, file: Ref<Json | undefined>, guessedViews: () => number | undefined) {
  const shown = shallowRef<FormPreview>()
  const error = ref<string>()
  const views = ref<number>()
  const trial = computed(() => file.value && provisional(file.value, views.value ?? guessedViews()))
  const wanted = computed(() => trial.value && JSON.stringify(trial.value.file))
  const made = ref<string>()
  let timer: ReturnType<typeof setTimeout> | undefined
  let running = false

  async function update() {
    const asked = wanted.value
    if (running || !asked || asked === made.value) return
    running = true
    try {
      const request = { param: { id }, json: { file: JSON.parse(asked) as Json } }
      shown.value = (await json<unknown>(api.inputs[':id']['scan-form'].preview.$post(request))) as FormPreview
      ;[views.value, error.value] = [shown.value.shape[0], undefined]
    } catch (cause) {
      ;[shown.value, error.value] = [undefined, messageOf(cause)]
    }
    ;[running, made.value] = [false, asked]
  }

  watch([wanted, made], () => {
    clearTimeout(timer)
    timer = setTimeout(update, made.value ? PAUSE_MS : 0)
  })
  onUnmounted(() => clearTimeout(timer))

  return {
    ...{ shown, error },
    assumed: computed(() => trial.value?.assumed ?? []),
    busy: computed(() => wanted.value !== made.value),
  }
}
