import { extremes } from '../../base/numbers'
import type { Placement } from '../../geometry/grid'
import { add, scale } from '../../geometry/vector'
import type { Frame } from './frame'
import { extentAlong, normalOf, PATIENT_PLANES, turned, type Plane } from './planes'
import type { Slab } from './reslice'

/** Views in one turn about the patient's long axis. The first is from the front. */
export const MIP_VIEWS = 36

const MAX_PIXELS = 400

/** A frame of square pixels about the middle of a volume. `extent` is its width and height in mm. */
export function centredFrame(placement: Placement, plane: Plane, extent: readonly number[], pitch: number): Frame {
  const [width, height] = extent.map((length) => Math.max(Math.round(length / pitch), 1))
  const [column, row] = [scale(plane.across, pitch), scale(plane.down, pitch)]
  const origin = add(placement.grid.centre, add(scale(column, (1 - width) / 2), scale(row, (1 - height) / 2)))
  return { origin, column, row, width, height }
}

/** One view of the turn. All have one size, with the head at the top. */
export function mipView(placement: Placement, index: number): { plane: Plane; frame: Frame; slab: Slab } {
  const plane = turned(PATIENT_PLANES.coronal, [0, 0, 1], (2 * Math.PI * index) / MIP_VIEWS)
  const { across, down } = PATIENT_PLANES.axial
  const extent = [
    Math.max(extentAlong(placement, across), extentAlong(placement, down)),
    extentAlong(placement, plane.down),
  ]
  const pitch = Math.max(extremes(placement.grid.voxel)[0], Math.max(...extent) / MAX_PIXELS)
  const slab = { mode: 'max', thickness: 2 * extent[0], normal: normalOf(plane) } as const
  return { plane, frame: centredFrame(placement, plane, extent, pitch), slab }
}
