import { shallowRef, type Ref } from 'vue'
import { dragged, type Contrast } from './contrast'
import { FITTED, panned, zoomed, type Camera, type Point } from './viewport'

export type Tool = 'contrast' | 'pan' | 'zoom'

interface Controls {
  readonly tool: Ref<Tool>
  readonly contrast: Ref<Contrast>
  readonly camera: Ref<Camera>
  readonly size: Ref<Point>
  scroll(slices: number): void
}

const SCROLL_KEYS: Record<string, number | undefined> = {
  ArrowDown: 1,
  ArrowUp: -1,
  PageDown: 10,
  PageUp: -10,
  End: Infinity,
  Home: -Infinity,
}

const ZOOM_KEYS: Record<string, number | undefined> = { '+': 1.25, '=': 1.25, '-': 0.8 }

/** A touchpad sends many small wheel events; this many pixels of them make one slice. */
const WHEEL_STEP = 40

const pointOf = ({ offsetX, offsetY }: MouseEvent): Point => [offsetX, offsetY]

/** The mouse and keys of a slice view: listeners for `v-on`, and where the pointer is. */
export function useGestures({ tool, contrast, camera, size, scroll }: Controls) {
  const pointer = shallowRef<Point>()
  let drag: ((dx: number, dy: number) => void) | undefined
  let origin: Point = [0, 0]
  let rolled = 0

  const zoomBy = (factor: number, anchor: Point) => (camera.value = zoomed(camera.value, factor, size.value, anchor))

  function pointerdown(event: PointerEvent) {
    const start = { contrast: contrast.value, camera: camera.value }
    const drags: Record<Tool, typeof drag> = {
      contrast: (dx, dy) => (contrast.value = dragged(start.contrast, dx, dy)),
      pan: (dx, dy) => (camera.value = panned(start.camera, dx, dy)),
      zoom: (_, dy) => (camera.value = zoomed(start.camera, Math.exp(-dy / 150), size.value, origin)),
    }
    origin = pointOf(event)
    drag = drags[event.button === 2 ? 'zoom' : event.button === 1 || event.shiftKey ? 'pan' : tool.value]
    ;(event.currentTarget as Element).setPointerCapture(event.pointerId)
  }

  function pointermove(event: PointerEvent) {
    pointer.value = pointOf(event)
    if (event.buttons !== 0) drag?.(event.offsetX - origin[0], event.offsetY - origin[1])
  }

  function wheel(event: WheelEvent) {
    event.preventDefault()
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : event.deltaY * WHEEL_STEP
    if (event.ctrlKey || event.metaKey) return zoomBy(Math.exp(-pixels / 400), pointOf(event))
    rolled += pixels
    if (Math.abs(rolled) < WHEEL_STEP) return
    scroll(Math.sign(rolled))
    rolled = 0
  }

  function keydown(event: KeyboardEvent) {
    if (event.ctrlKey || event.metaKey || event.altKey) return
    const [slices, factor] = [SCROLL_KEYS[event.key], ZOOM_KEYS[event.key]]
    if (slices) scroll(slices)
    else if (factor) zoomBy(factor, [size.value[0] / 2, size.value[1] / 2])
    else if (event.key === 'f') camera.value = FITTED
    else return
    event.preventDefault()
  }

  const listeners = {
    ...{ pointerdown, pointermove, wheel, keydown },
    lostpointercapture: () => (drag = undefined),
    pointerleave: () => (pointer.value = undefined),
    dblclick: () => (camera.value = FITTED),
    contextmenu: (event: Event) => event.preventDefault(),
  }
  return { pointer, listeners }
}
