import { computed, ref, watch } from 'vue'
import { messageOf } from '../../core/base/errors'
import { imagesOf } from '../../electron/shared/series-images'
import type { Input } from '../../electron/shared/state'
import { useSession } from '../stores/session'
import type { Finished } from './layers'

/** Any open series as the viewer takes it, for the main image or a layer. It is read as soon as it is wanted. */
export function useSeriesImages(wanted: () => Input | undefined) {
  const session = useSession()
  const refusal = ref<string>()
  const job = computed(() => {
    const input = wanted()
    return input && imagesOf(input, session.jobs)
  })

  async function read() {
    const input = wanted()
    refusal.value = undefined
    if (!input?.scan?.series) return
    const order = { inputId: input.id, recipe: { method: 'view' }, device: 'auto' } as const
    await session.enqueue(order).catch((cause: unknown) => (refusal.value = messageOf(cause)))
  }

  watch(
    () => !job.value && wanted()?.id,
    (id) => id && read(),
    { immediate: true },
  )

  return {
    images: computed(() => (job.value?.result ? (job.value as Finished) : undefined)),
    error: computed(() => (job.value ? job.value.error : refusal.value)),
    read,
  }
}
