import { range } from '../../../../core/base/numbers'
import { sourceOf } from '../../../../core/data/review/source'
import { PATIENT_AXES, positionOf } from '../../../../core/geometry/grid'

const [COS, SIN] = [Math.cos(0.4), Math.sin(0.4)]

/** Off centre, with unequal voxels, prone and tilted. */
export const TILTED = {
  grid: { size: [30, 26, 21], voxel: [1, 1.5, 2], centre: [10, -20, 100] },
  axes: [
    [-1, 0, 0],
    [0, -COS, SIN],
    [0, SIN, COS],
  ],
}

export const STRAIGHT = { grid: TILTED.grid, axes: PATIENT_AXES }

export function sourceWith(placement, valueAt) {
  const [nx, ny, nz] = placement.grid.size
  const slices = range(nz).map((z) =>
    Float32Array.from(range(nx * ny), (at) => valueAt(positionOf(placement, [at % nx, Math.floor(at / nx), z]))),
  )
  return sourceOf({ ...placement, slices })
}

export function finished(work) {
  for (let step = work.next(); ; step = work.next()) if (step.done) return step.value
}

export const ramp = ([x, y, z]) => 3 * x - 5 * y + 7 * (z - 100)
