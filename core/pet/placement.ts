import { voxelCount, type Axes, type Grid, type Placement, type Volume } from '../geometry/grid'
import { SCANNER_AXES } from '../geometry/patient-position'
import { resampleOnto } from '../geometry/resample'
import { add, dot, perAxis, scale } from '../geometry/vector'
import { clamp, extremes } from '../numbers'
import type { PetScan } from './scan'

const MOST_SAMPLES = 8

/** Places a grid of the scanner's frame in the patient. Interfile counts Z out of the gantry, not into it. */
export function inPatient(
  grid: Grid,
  { acquisition, isocentre }: Pick<PetScan, 'acquisition' | 'isocentre'>,
): Placement {
  const [x, y, z] = SCANNER_AXES[acquisition.position ?? 'HFS']
  const axes: Axes = [x, y, scale(z, -1)]
  const centre = axes.reduce((position, axis, index) => add(position, scale(axis, grid.centre[index])), isocentre)
  return { grid: { ...grid, centre }, axes }
}

/** How far a placement reaches along a direction, from one face to the other. */
export const extentAlong = ({ grid, axes }: Placement, direction: Axes[0]): number =>
  axes.reduce(
    (extent, axis, index) => extent + Math.abs(dot(axis, direction)) * grid.size[index] * grid.voxel[index],
    0,
  )

/** Resamples, and takes the mean of several samples where a new voxel spans several old ones. */
export function averagedOnto(volume: Volume, { grid, axes }: Placement): Volume {
  const oldLength = (direction: Axes[0]) =>
    extremes(volume.axes.map((axis, index) => volume.grid.voxel[index] / Math.abs(dot(axis, direction))))[0]
  const [nx, ny, nz] = perAxis((axis) =>
    clamp(Math.ceil(grid.voxel[axis] / oldLength(axes[axis]) - 0.01), 1, MOST_SAMPLES),
  )
  if (nx * ny * nz === 1) return resampleOnto(volume, { grid, axes })
  const values = new Float32Array(voxelCount(grid))
  for (let sample = 0; sample < nx * ny * nz; sample++) {
    const shares = [
      ((sample % nx) + 0.5) / nx,
      ((Math.floor(sample / nx) % ny) + 0.5) / ny,
      (Math.floor(sample / (nx * ny)) + 0.5) / nz,
    ]
    const centre = axes.reduce(
      (position, axis, index) => add(position, scale(axis, (shares[index] - 0.5) * grid.voxel[index])),
      grid.centre,
    )
    const shifted = resampleOnto(volume, { grid: { ...grid, centre }, axes }).values
    for (let at = 0; at < values.length; at++) values[at] += shifted[at] / (nx * ny * nz)
  }
  return { grid, axes, values }
}
