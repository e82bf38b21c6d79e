import { computed, onMounted, onUnmounted, shallowRef, watchEffect, type Ref } from 'vue'
import type { LiveSlice } from '../../core/job'
import { paint, type Contrast } from './contrast'
import { frameOf, type Camera, type Point } from './viewport'

interface Scene {
  slice(): LiveSlice | undefined
  readonly contrast: Ref<Contrast>
  readonly camera: Ref<Camera>
}

/** Keeps a canvas drawn at the screen's own resolution, and gives its size in CSS pixels. */
export function useSliceCanvas(canvas: Readonly<Ref<HTMLCanvasElement | null>>, scene: Scene): Ref<Point> {
  const size = shallowRef<Point>([0, 0])
  const observer = new ResizeObserver(([{ contentRect }]) => (size.value = [contentRect.width, contentRect.height]))
  onMounted(() => canvas.value && observer.observe(canvas.value))
  onUnmounted(() => observer.disconnect())

  // The greys are kept apart, so that panning and zooming need not work them out again.
  const greys = document.createElement('canvas')
  const painted = computed(() => {
    const slice = scene.slice()
    if (!slice) return undefined
    const image = new ImageData(slice.width, slice.height)
    paint(slice.values, scene.contrast.value, image.data)
    Object.assign(greys, { width: slice.width, height: slice.height }).getContext('2d')?.putImageData(image, 0, 0)
    return { slice }
  })

  watchEffect(() => {
    const context = canvas.value?.getContext('2d')
    if (!context || !painted.value) return
    const [width, height] = size.value.map((length) => Math.round(length * devicePixelRatio))
    Object.assign(context.canvas, { width, height })
    context.scale(devicePixelRatio, devicePixelRatio)
    const frame = frameOf(painted.value.slice, size.value, scene.camera.value)
    context.imageSmoothingQuality = 'medium'
    context.drawImage(greys, frame.left, frame.top, frame.width, frame.height)
  })

  return size
}
