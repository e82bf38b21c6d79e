import { ref } from 'vue'
import { messageOf } from '../../core/base/errors'

/** A request that may take a while, and whose failure is shown in place. */
export function useAttempt() {
  const busy = ref(false)
  const error = ref<string>()
  let latest = 0

  /** `use` gets the answer, unless a later attempt has begun. */
  async function attempt<Answer>(
    request: () => Answer | Promise<Answer>,
    use?: (answer: Answer) => void,
  ): Promise<void> {
    const turn = ++latest
    busy.value = true
    error.value = undefined
    try {
      const answer = await request()
      if (turn === latest) use?.(answer)
    } catch (cause) {
      if (turn === latest) error.value = messageOf(cause)
    }
    if (turn === latest) busy.value = false
  }

  return { busy, error, attempt }
}
