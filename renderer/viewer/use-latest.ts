import { markRaw, onUnmounted, shallowRef, watch, type ShallowRef } from 'vue'

/** Loads anew whenever `key` changes, one request at a time. A fast scroll skips slices rather than queue them. */
export function useLatest<Value extends object>(
  key: () => string | number,
  load: () => Promise<Value | undefined>,
): Readonly<ShallowRef<Value | undefined>> {
  const latest = shallowRef<Value>()
  let loading = false
  let mounted = true

  async function catchUp() {
    if (loading) return
    loading = true
    try {
      for (let loaded; mounted && loaded !== key();) {
        loaded = key()
        const value = await load()
        if (value) latest.value = markRaw(value)
      }
    } finally {
      loading = false
    }
  }

  watch(key, catchUp, { immediate: true })
  onUnmounted(() => (mounted = false))
  return latest
}
