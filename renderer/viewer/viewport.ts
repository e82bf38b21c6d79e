import type { LiveSlice } from '../../core/job'
import { clamp } from '../../core/numbers'

/** CSS pixels, from the top left of the view. */
export type Point = readonly [number, number]

/** `pan` moves the image's middle from the view's, in CSS pixels. A zoom of 1 fits the view. */
export interface Camera {
  readonly zoom: number
  readonly pan: Point
}

export const FITTED: Camera = { zoom: 1, pan: [0, 0] }

/** The share of the view that a fitted image takes, which leaves room for the orientation letters. */
const FILL = 0.92

type SliceShape = Omit<LiveSlice, 'values'>

/** Where a slice is drawn. A millimetre is as long across as down, whatever the shape of the voxels. */
export function frameOf({ width, height, pixelSize }: SliceShape, view: Point, { zoom, pan }: Camera) {
  const [wide, tall] = [width * pixelSize[0], height * pixelSize[1]]
  const scale = FILL * zoom * Math.min(view[0] / wide, view[1] / tall)
  return {
    left: (view[0] - scale * wide) / 2 + pan[0],
    top: (view[1] - scale * tall) / 2 + pan[1],
    width: scale * wide,
    height: scale * tall,
  }
}

/** The column and row under a point, if it is on the slice. */
export function pixelAt(slice: SliceShape, view: Point, camera: Camera, [x, y]: Point): Point | undefined {
  const frame = frameOf(slice, view, camera)
  const column = Math.floor(((x - frame.left) / frame.width) * slice.width)
  const row = Math.floor(((y - frame.top) / frame.height) * slice.height)
  return column >= 0 && column < slice.width && row >= 0 && row < slice.height ? [column, row] : undefined
}

export const panned = ({ zoom, pan }: Camera, dx: number, dy: number): Camera => ({
  zoom,
  pan: [pan[0] + dx, pan[1] + dy],
})

/** What lies under `anchor` stays there. */
export function zoomed(camera: Camera, factor: number, view: Point, anchor: Point): Camera {
  const zoom = clamp(camera.zoom * factor, 0.25, 64)
  const moved = (axis: number) => {
    const fromMiddle = anchor[axis] - view[axis] / 2
    return fromMiddle + ((camera.pan[axis] - fromMiddle) * zoom) / camera.zoom
  }
  return { zoom, pan: [moved(0), moved(1)] }
}
