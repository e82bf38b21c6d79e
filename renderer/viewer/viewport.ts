import { clamp } from '../../core/base/numbers'
import type { LiveSlice } from '../../core/data/job'
import type { Plane } from '../../core/data/review/planes'
import { add, dot, scale, subtract, type Vec3 } from '../../core/geometry/vector'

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

/** CSS pixels to the millimetre, for a picture of some extent in mm. */
const scaleOf = ([wide, tall]: Point, view: Point, { zoom }: Camera) =>
  FILL * zoom * Math.min(view[0] / wide, view[1] / tall)

/** A plane of the patient, laid on the screen. */
export interface Sheet {
  readonly plane: Plane
  readonly size: Point
  /** CSS pixels to the millimetre. */
  readonly scale: number
  toScreen(position: Vec3): Point
  toPatient(point: Point): Vec3
}

/** `centre` lies in the plane, and is in the middle of a view that is not panned. */
export function sheetOf(plane: Plane, centre: Vec3, extent: Point, size: Point, camera: Camera): Sheet {
  const pixelsPerMm = scaleOf(extent, size, camera)
  const [x, y] = [size[0] / 2 + camera.pan[0], size[1] / 2 + camera.pan[1]]
  const along = (position: Vec3, direction: Vec3) => pixelsPerMm * dot(subtract(position, centre), direction)
  return {
    ...{ plane, size, scale: pixelsPerMm },
    toScreen: (position) => [x + along(position, plane.across), y + along(position, plane.down)],
    toPatient: ([right, below]) =>
      add(centre, scale(add(scale(plane.across, right - x), scale(plane.down, below - y)), 1 / pixelsPerMm)),
  }
}

export const apart = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1])

/** Where a slice is drawn. A millimetre is as long across as down, whatever the shape of the voxels. */
export function boxOf({ width, height, pixelSize }: SliceShape, view: Point, camera: Camera) {
  const [wide, tall] = [width * pixelSize[0], height * pixelSize[1]]
  const [scale, { pan }] = [scaleOf([wide, tall], view, camera), camera]
  return {
    left: (view[0] - scale * wide) / 2 + pan[0],
    top: (view[1] - scale * tall) / 2 + pan[1],
    width: scale * wide,
    height: scale * tall,
  }
}

/** The column and row under a point, if it is on the slice. */
export function pixelAt(slice: SliceShape, view: Point, camera: Camera, [x, y]: Point): Point | undefined {
  const box = boxOf(slice, view, camera)
  const column = Math.floor(((x - box.left) / box.width) * slice.width)
  const row = Math.floor(((y - box.top) / box.height) * slice.height)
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
