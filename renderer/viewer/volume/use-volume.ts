import { computed, onUnmounted, ref, shallowRef, watch, type Ref } from 'vue'
import { messageOf } from '../../../core/base/errors'
import type { DisplayWindow } from '../../../core/data/result/auto-window'
import { useLatest } from '../use-latest'
import { ask } from '../voxels/client'
import type { NamedSource } from '../voxels/tasks'
import type { VolumeRenderer, VolumeScene } from './volume-renderer'

const NO_WEBGL = 'The 3-D view needs WebGL 2, which this computer does not offer. The other views work without it.'
const LOST = 'The graphics card dropped the 3-D view. The other views are not affected.'

/** A picture that changes is drawn coarsely, and in full once it has been still for this long. */
const SETTLE_MS = 180

/** Keeps a volume drawn on a canvas. Giving it a new canvas starts afresh. */
export function useVolume(
  canvas: Readonly<Ref<HTMLCanvasElement | null>>,
  wanted: () => { source: NamedSource; span: DisplayWindow },
  scene: Readonly<Ref<VolumeScene>>,
) {
  const renderer = shallowRef<VolumeRenderer>()
  const failure = ref<string>()
  const starts = ref(0)
  /** The picture on the canvas is the final one. */
  const settled = ref(false)
  let [frame, timer] = [0, 0]

  watch(canvas, async (element, _, onCleanup) => {
    if (!element) return
    const listening = new AbortController()
    onCleanup(() => {
      listening.abort()
      renderer.value?.dispose()
      renderer.value = undefined
    })
    const { signal } = listening
    element.addEventListener('webglcontextlost', () => (failure.value = LOST), { signal })
    element.addEventListener('webglcontextrestored', () => ((failure.value = undefined), starts.value++), { signal })
    // three is fetched only when the 3-D view is first opened.
    const { VolumeRenderer } = await import('./volume-renderer')
    if (signal.aborted) return
    try {
      renderer.value = new VolumeRenderer(element)
      failure.value = undefined
      starts.value++
    } catch {
      failure.value = NO_WEBGL
    }
  })

  const key = computed(() => JSON.stringify([wanted(), starts.value]))
  const loaded = useLatest(
    () => key.value,
    async () => {
      const [target, asked] = [renderer.value, key.value]
      try {
        for (let { voxels } = target?.limits ?? { voxels: 0 }; target && voxels > 4096; voxels /= 8) {
          const texture = await ask('texture', { ...wanted(), limits: { ...target.limits, voxels } })
          if (target !== renderer.value) return undefined
          if (target.load(texture)) return { key: asked, grid: texture.grid, histogram: texture.histogram }
        }
        if (target) failure.value = LOST
      } catch (error) {
        failure.value = messageOf(error)
      }
      return undefined
    },
  )

  function cancel() {
    cancelAnimationFrame(frame)
    clearTimeout(timer)
  }

  watch([() => JSON.stringify(scene.value), loaded], () => {
    cancel()
    settled.value = false
    const target = renderer.value
    const pixels = scene.value.sheet.size[0] * scene.value.sheet.size[1]
    if (!target || !loaded.value || pixels === 0) return
    const draw = (most: number) => target.draw(scene.value, Math.min(devicePixelRatio, Math.sqrt(most / pixels)))
    frame = requestAnimationFrame(() => {
      draw(target.software ? 2e4 : 4e5)
      timer = window.setTimeout(() => (draw(target.software ? 3e5 : 4e6), (settled.value = true)), SETTLE_MS)
    })
  })
  onUnmounted(cancel)

  return { loaded, failure, busy: computed(() => !settled.value || loaded.value?.key !== key.value) }
}
