import { shallowRef, type Ref } from 'vue'
import { dragged, type Contrast } from './contrast'
import { FITTED, panned, zoomed, type Camera, type Point } from './viewport'

/** What the left button does in any view. */
export const BASIC_TOOLS = {
  contrast: 'Window and level',
  pan: 'Pan',
  zoom: 'Zoom',
} as const

export type BasicTool = keyof typeof BASIC_TOOLS

export interface Drag {
  move(point: Point): void
  end?(): void
}

interface Controls {
  readonly tool: Readonly<Ref<string>>
  readonly contrast: Ref<Contrast>
  readonly camera: Ref<Camera>
  readonly size: Ref<Point>
  /** Without it the wheel zooms. */
  scroll?(slices: number): void
  /** Takes a plain press of the left button away from the basic tools. */
  grab?(point: Point, event: PointerEvent): Drag | undefined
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

/** Scrolls, zooms or fits, if the key is one that does. */
export function navigate(event: KeyboardEvent, { camera, scroll }: Pick<Controls, 'camera' | 'scroll'>): void {
  if (event.ctrlKey || event.metaKey || event.altKey) return
  const [slices, factor] = [SCROLL_KEYS[event.key], ZOOM_KEYS[event.key]]
  if (slices && scroll) scroll(slices)
  else if (factor) camera.value = zoomed(camera.value, factor, [0, 0], [0, 0])
  else if (event.key.toLowerCase() === 'f') camera.value = FITTED
  else return
  event.preventDefault()
}

/** The mouse in a view: listeners for `v-on`, and where the pointer is. */
export function useGestures({ tool, contrast, camera, size, scroll, grab }: Controls) {
  const pointer = shallowRef<Point>()
  let drag: Drag | undefined
  let rolled = 0

  function basicDrag(name: string, [x0, y0]: Point): Drag {
    const start = { contrast: contrast.value, camera: camera.value }
    if (name === 'pan') return { move: ([x, y]) => (camera.value = panned(start.camera, x - x0, y - y0)) }
    if (name !== 'zoom') return { move: ([x, y]) => (contrast.value = dragged(start.contrast, x - x0, y - y0)) }
    return { move: ([, y]) => (camera.value = zoomed(start.camera, Math.exp((y0 - y) / 150), size.value, [x0, y0])) }
  }

  function pointerdown(event: PointerEvent) {
    const point = pointOf(event)
    const forced = event.button === 2 ? 'zoom' : event.button === 1 || event.shiftKey ? 'pan' : undefined
    drag = forced ? basicDrag(forced, point) : (grab?.(point, event) ?? basicDrag(tool.value, point))
    ;(event.currentTarget as Element).setPointerCapture(event.pointerId)
  }

  function pointermove(event: PointerEvent) {
    pointer.value = pointOf(event)
    if (event.buttons !== 0) drag?.move(pointer.value)
  }

  function release() {
    drag?.end?.()
    drag = undefined
  }

  function wheel(event: WheelEvent) {
    event.preventDefault()
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : event.deltaY * WHEEL_STEP
    if (event.ctrlKey || event.metaKey || !scroll) {
      camera.value = zoomed(camera.value, Math.exp(-pixels / 400), size.value, pointOf(event))
      return
    }
    rolled += pixels
    if (Math.abs(rolled) < WHEEL_STEP) return
    scroll(Math.sign(rolled))
    rolled = 0
  }

  const listeners = {
    ...{ pointerdown, pointermove, wheel, pointerup: release, lostpointercapture: release },
    pointerleave: () => (pointer.value = undefined),
    contextmenu: (event: Event) => event.preventDefault(),
  }
  return { pointer, listeners }
}
