import * as z from 'zod'
import { InputError } from '../../base/errors'
import { clamp, degrees, radians, range, rounded, sum } from '../../base/numbers'
import { PATIENT_AXES, voxelCount, type Placement } from '../../geometry/grid'
import { dot, perAxis, scale, type Vec3 } from '../../geometry/vector'
import { SLAB_MODES } from '../result/result'
import {
  extentAlong,
  movedTo,
  normalOf,
  PATIENT_PLANES,
  pitchAlong,
  PLANE_NAMES,
  turned,
  type Plane,
  type PlaneName,
} from './planes'

const millimetres = (what: string) => z.number(`Give the ${what} in mm.`).positive(`The ${what} must be above 0.`)

/** A stack of thick slices to cut from a volume. */
export const reformatSchema = z.strictObject({
  plane: z.enum(PLANE_NAMES),
  thickness: millimetres('thickness'),
  /** From one slice to the next. By default it is the thickness. */
  interval: millimetres('interval').optional(),
  mode: z.enum(SLAB_MODES).optional(),
  /** Degrees by which the plane is turned about the patient's x, then y, then z. */
  tilt: z.tuple([z.number(), z.number(), z.number()]).readonly().optional(),
  /** In mm from the patient's origin along `depthOf`. By default it is the whole volume. */
  range: z.tuple([z.number(), z.number()]).readonly().optional(),
})

export type Reformat = z.infer<typeof reformatSchema>

type Oriented = Pick<Reformat, 'plane' | 'tilt'>

const MAX_SIZES = { slices: 5000, voxels: 2 ** 29 }

export const planeOf = ({ plane, tilt = [0, 0, 0] }: Oriented): Plane =>
  PATIENT_AXES.reduce(
    (so, axis, at) => (tilt[at] === 0 ? so : turned(so, axis, radians(tilt[at]))),
    PATIENT_PLANES[plane],
  )

/** The direction in which a range is measured. With no tilt it is the patient's x, y or z. */
export const depthOf = (reformat: Oriented): Vec3 =>
  scale(normalOf(planeOf(reformat)), reformat.plane === 'sagittal' ? -1 : 1)

/** The inverse of `planeOf`, from the patient's plane that is nearest. */
export function orientationOf(given: Plane): Required<Oriented> {
  const nearness = (name: PlaneName) => Math.abs(dot(normalOf(PATIENT_PLANES[name]), normalOf(given)))
  const plane = PLANE_NAMES.reduce((best, name) => (nearness(name) > nearness(best) ? name : best))
  const [from, to] = [PATIENT_PLANES[plane], given].map((one) => [one.across, one.down, normalOf(one)])
  const turn = (row: number, column: number) => sum(perAxis((axis) => to[axis][row] * from[axis][column]))
  const angles = [
    Math.atan2(turn(2, 1), turn(2, 2)),
    -Math.asin(clamp(turn(2, 0), -1, 1)),
    Math.atan2(turn(1, 0), turn(0, 0)),
  ]
  return { plane, tilt: perAxis((axis) => Number(degrees(angles[axis]).toFixed(2)) + 0) }
}

/** Where a volume begins and ends in a direction. */
export function spanAlong(volume: Placement, direction: Vec3): [number, number] {
  const [middle, half] = [dot(volume.grid.centre, direction), extentAlong(volume, direction) / 2]
  return [middle - half, middle + half]
}

/** "Coronal 5 mm MIP". */
export function reformatTitle({ plane, thickness, mode = 'mean', tilt }: Reformat): string {
  const name = tilt?.some(Boolean) ? `Oblique ${plane}` : plane[0].toUpperCase() + plane.slice(1)
  return `${name} ${rounded(thickness)} mm${{ mean: '', mip: ' MIP', minip: ' MinIP' }[mode]}`
}

/** The middles of the slices along `depthOf`, ascending. They cover the range, and may overhang it at both ends. */
export function sliceDepths(volume: Placement, reformat: Reformat): number[] {
  const { thickness, interval = thickness } = reformat
  const direction = depthOf(reformat)
  const whole = spanAlong(volume, direction)
  const asked = reformat.range ?? whole
  const [from, to] = [Math.max(Math.min(...asked), whole[0]), Math.min(Math.max(...asked), whole[1])]
  if (from > to) {
    const [first, last] = whole.map((end) => rounded(end, 5))
    throw new InputError(`The range misses the images, which lie from ${first} to ${last} mm.`)
  }
  const steps = Math.max(Math.ceil((to - from - thickness) / interval - 1e-4), 0)
  const count = 1 + Math.min(steps, Math.floor((to - from) / interval))
  if (count > MAX_SIZES.slices) throw new InputError(`That would be ${count} slices. Give a longer interval.`)
  // An overhang of whole voxels lets a thick slice be a whole number of thin ones.
  const pitch = pitchAlong(volume, direction)
  const overhang = ((count - 1) * interval + thickness - (to - from)) / 2
  const before = thickness < pitch ? overhang : pitch * Math.floor(overhang / pitch + 1e-4)
  return range(count).map((slice) => from - before + thickness / 2 + slice * interval)
}

/** The reformat's own grid. Its pixels are square, since some viewers show no others in proportion. */
export function placementOf(volume: Placement, reformat: Reformat): Placement {
  const plane = planeOf(reformat)
  const depths = sliceDepths(volume, reformat)
  const pixel = Math.min(pitchAlong(volume, plane.across), pitchAlong(volume, plane.down))
  const pixels = (direction: Vec3) => Math.max(Math.floor(extentAlong(volume, direction) / pixel + 1e-4), 1)
  const grid = {
    size: [pixels(plane.across), pixels(plane.down), depths.length],
    voxel: [pixel, pixel, reformat.interval ?? reformat.thickness],
    centre: movedTo(volume.grid.centre, depthOf(reformat), (depths[0] + depths[depths.length - 1]) / 2),
  } as const
  if (voxelCount(grid) > MAX_SIZES.voxels) {
    throw new InputError(
      `A reformat of ${grid.size.join(' x ')} is too large. Give a longer interval or a shorter range.`,
    )
  }
  return { grid, axes: [plane.across, plane.down, normalOf(plane)] }
}
