import { computed, ref, shallowRef } from 'vue'
import type { WaterCheck } from '../../core/data/review/water-limits'
import type { ShownCheck } from '../../electron/workers/tasks/check-water'
import { api, json } from '../api'
import type { Drop } from '../files/use-drop'
import { useAttempt } from '../ui/use-attempt'

/** The recorded checks, and the one on show. Only those that were measured on this visit have their image. */
export function useWaterChecks() {
  const recorded = shallowRef<readonly WaterCheck[]>([])
  const measured = shallowRef<readonly ShownCheck[]>([])
  const refusals = shallowRef<readonly string[]>([])
  const shownId = ref<string>()
  const chosenScanner = ref<string>()
  const [checking, loading] = [useAttempt(), useAttempt()]

  const fresh = computed(() => measured.value.find(({ check }) => check.id === shownId.value))
  const shown = computed(() => recorded.value.find(({ id }) => id === shownId.value) ?? fresh.value?.check)
  const scanners = computed(() => [...new Set(recorded.value.map(({ scanner }) => scanner))].sort())
  const scanner = computed({
    get: () => shown.value?.scanner ?? chosenScanner.value ?? recorded.value.at(-1)?.scanner,
    set: (name) => ([shownId.value, chosenScanner.value] = [undefined, name]),
  })
  const history = computed(() => recorded.value.filter((check) => check.scanner === scanner.value))

  const reload = () =>
    loading.attempt(
      () => json(api.qa.checks.$get()),
      (all) => (recorded.value = all),
    )

  /** The last result goes at once, so that its verdict is never taken for that of the new images. */
  function check(asked: Drop | { inputId: string }) {
    ;[shownId.value, refusals.value] = [undefined, []]
    return checking.attempt(
      async () => {
        const found = await json(api.qa.checks.$post({ json: asked }))
        await reload()
        return found
      },
      (found) => {
        ;[measured.value, refusals.value] = [found.checks, found.refusals]
        shownId.value = (found.checks.find(({ check }) => !check.passed) ?? found.checks[0]).check.id
      },
    )
  }

  void reload()
  return { measured, refusals, shownId, shown, fresh, scanners, scanner, history, checking, loading, check, reload }
}
