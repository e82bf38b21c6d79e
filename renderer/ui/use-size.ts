import { onUnmounted, shallowRef, watch, type Ref } from 'vue'

/** An element's size in CSS pixels. */
export function useSize(element: Readonly<Ref<Element | null>>) {
  const size = shallowRef<readonly [number, number]>([0, 0])
  const observer = new ResizeObserver(([{ contentRect }]) => (size.value = [contentRect.width, contentRect.height]))
  watch(element, (now) => now && observer.observe(now))
  onUnmounted(() => observer.disconnect())
  return size
}
