import { gaussian, seededRandom } from '../../core/base/random'
import { PATIENT_AXES, positionOf, voxelCount, type Grid } from '../../core/geometry/grid'
import type { EnergyImage } from '../../core/methods/spectral/decompose/energy-image'
import { attenuation } from '../../core/physics/attenuation'

export const GRID: Grid = { size: [64, 60, 4], voxel: [3, 3, 5], centre: [0, 0, 0] }

/** Places in a water cylinder: 8 mg/ml of iodine, fat, and plain water. */
export const VIAL = [35, 10] as const
export const FAT = [-20, -40] as const
export const WATER = [-20, 40] as const

/** Shares of the volume, and mg/ml of iodine. */
type Contents = { water: number; fat: number; iodine: number }

export function imageOf(hounsfield: (contents: Contents) => number, grid = GRID): EnergyImage {
  const [nx, ny] = grid.size
  const values = new Float32Array(voxelCount(grid)).map((_, at) => {
    const [x, y] = positionOf({ grid, axes: PATIENT_AXES }, [at % nx, Math.floor(at / nx) % ny, 0])
    const within = ([cx, cy]: readonly number[], radius: number) => +(Math.hypot(x - cx, y - cy) < radius)
    return hounsfield({
      water: within([0, 0], 85) - within(FAT, 20),
      fat: within(FAT, 20),
      iodine: 8 * within(VIAL, 20),
    })
  })
  return { name: 'image', grid, axes: PATIENT_AXES, values, unit: 'HU' }
}

export function imageAt(keV: number, { noise = 0, grid = GRID } = {}): EnergyImage {
  const random = seededRandom(keV)
  const [perFat, perMg] = ['fat', 'I@0.001'].map((name) => attenuation(name, keV) / attenuation('water', keV))
  const hounsfield = ({ water, fat, iodine }: Contents) =>
    1000 * (water + fat * perFat + iodine * perMg - 1) + noise * gaussian(random)
  return { ...imageOf(hounsfield, grid), name: `${keV} keV`, keV }
}
