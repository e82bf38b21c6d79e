import { clamp, extremes } from '../base/numbers'
import { voxelCount, type Placement, type Volume } from './grid'
import { resampleOnto } from './resample'
import { add, dot, perAxis, scale, type Vec3 } from './vector'

/** Along each axis. */
const MAX_SAMPLES = 8

/** Resamples, and takes the mean of several samples where a new voxel spans several old ones. */
export function averagedOnto(volume: Volume, { grid, axes }: Placement, fill = 0): Volume {
  const oldLength = (direction: Vec3) =>
    extremes(volume.axes.map((axis, index) => volume.grid.voxel[index] / Math.abs(dot(axis, direction))))[0]
  const [nx, ny, nz] = perAxis((axis) =>
    clamp(Math.ceil(grid.voxel[axis] / oldLength(axes[axis]) - 0.01), 1, MAX_SAMPLES),
  )
  if (nx * ny * nz === 1) return resampleOnto(volume, { grid, axes }, fill)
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
    const shifted = resampleOnto(volume, { grid: { ...grid, centre }, axes }, fill).values
    for (let at = 0; at < values.length; at++) values[at] += shifted[at] / (nx * ny * nz)
  }
  return { grid, axes, values }
}
