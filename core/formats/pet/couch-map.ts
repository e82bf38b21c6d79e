import type { Warn } from '../../base/errors'
import { extremes, sum } from '../../base/numbers'
import { WATER } from '../../data/pet/map-values'
import { averagedOnto } from '../../geometry/average-onto'
import { extentAlong, voxelCount, type Volume } from '../../geometry/grid'
import { add, dot, perAxis, scale, subtract } from '../../geometry/vector'
import { checkLimit } from '../limits'

/** The patient's map with the couch's added. Its grid grows across the patient by whole voxels, to hold the couch. */
export function withCouch(patient: Volume, couch: Volume, name: string, warn: Warn): Volume {
  const { grid, axes } = patient
  const slopes = axes.map((axis) => Math.abs(axis[2]))
  const along = slopes.indexOf(extremes(slopes)[1])
  const margin = (side: number) =>
    perAxis((axis) => {
      const reach =
        side * dot(subtract(couch.grid.centre, grid.centre), axes[axis]) + extentAlong(couch, axes[axis]) / 2
      return axis === along ? 0 : Math.max(Math.ceil(reach / grid.voxel[axis] - grid.size[axis] / 2 - 1e-3), 0)
    })
  const [before, after] = [margin(-1), margin(1)]
  const size = perAxis((axis) => before[axis] + grid.size[axis] + after[axis])
  const centre = axes.reduce(
    (position, axis, index) => add(position, scale(axis, ((after[index] - before[index]) * grid.voxel[index]) / 2)),
    grid.centre,
  )
  const grown = { grid: { ...grid, size, centre }, axes }
  checkLimit(name, voxelCount(grown.grid), 'heldValues', 'voxels on the patient’s grid')
  const { values } = averagedOnto(couch, grown)
  const ofCouch = sum(values)
  let shared = 0
  for (let z = 0, from = 0; z < grid.size[2]; z++) {
    for (let y = 0; y < grid.size[1]; y++) {
      let to = ((z + before[2]) * size[1] + y + before[1]) * size[0] + before[0]
      for (let x = 0; x < grid.size[0]; x++, from++, to++) {
        if (patient.values[from] > Math.min(values[to], WATER) / 2) shared += values[to]
        values[to] += patient.values[from]
      }
    }
  }
  if (ofCouch === 0) warn(`${name} shows nothing along the patient’s attenuation image, so it corrects nothing.`)
  if (shared > ofCouch / 2)
    warn(
      `Most of ${name} lies where the patient’s attenuation image shows matter too. If that image has the couch in it, the couch is corrected twice: leave out "couchMap". Otherwise check where the couch’s map lies.`,
    )
  return { ...grown, values }
}
