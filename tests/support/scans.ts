import { mean, standardDeviation } from '../../core/base/numbers'
import { seededRandom } from '../../core/base/random'
import type { Recipe } from '../../core/data/job'
import { projectEllipsoids, type Ellipsoid } from '../../core/data/phantoms/ellipsoid'
import { poisson } from '../../core/data/phantoms/noise'
import type { Problem } from '../../core/data/problem'
import { finished } from '../../core/data/progress'
import type { Result } from '../../core/data/result/result'
import type { Scan } from '../../core/data/scan/scan'
import type { Device } from '../../core/device/device'
import { reconstruct } from '../../core/engine/reconstruct'
import { posesOf, type Geometry } from '../../core/geometry/geometry'
import { positionOf, type Grid, type Volume } from '../../core/geometry/grid'

export const WATER = 0.02

/** By default a one-row fan with a field of view of about 210 mm. */
export function scanner(changes: Partial<Geometry> = {}): Geometry {
  const { columns = 128, rows = 1 } = changes
  return {
    type: 'fan',
    detector: 'flat',
    sourceToAxis: 570,
    sourceToDetector: 1040,
    columns,
    rows,
    pixelSize: [3, 3],
    centre: [(columns - 1) / 2, (rows - 1) / 2],
    startZ: 0,
    feedPerView: 0,
    ...changes,
  }
}

/** A single-energy scan of ellipsoids: exact, or with Poisson noise where `photons` is given. */
export function ellipsoidScan(
  shapes: Ellipsoid[],
  geometry: Geometry,
  angles: number[],
  photons?: number,
  seed = 1,
): Scan {
  const random = seededRandom(seed)
  const exact = posesOf(geometry, angles).map((pose) => projectEllipsoids(shapes, geometry, pose))
  const counts = photons
    ? exact.map((view) => view.map((integral) => poisson(random, photons * Math.exp(-integral))))
    : []
  const channel = photons
    ? {
        openBeam: new Float32Array(geometry.rows * geometry.columns).fill(photons),
        counts: async (view: number) => counts[view].slice(),
        lineIntegrals: async (view: number) => counts[view].map((count) => Math.log(photons / Math.max(count, 0.5))),
      }
    : { lineIntegrals: async (view: number) => exact[view].slice() }
  return {
    name: 'ellipsoids',
    geometry,
    channels: [{ angles, electronicNoise: 0, ...channel }],
    warnings: () => [],
    close() {},
  }
}

export const run = (device: Device, scan: Scan, recipe: Recipe) => finished(reconstruct(scan, recipe, device))

/** For calling a solver directly. */
export const problemOf = (device: Device, scan: Scan, grid: Grid): Problem => ({
  device,
  scan,
  grid,
  radius: 1e9,
  warn() {},
  chose() {},
})

/** The values between two distances from a point, or from a line along z when `centre` has two coordinates. */
export function valuesNear(volume: Volume, centre: readonly number[], radius: number, inner = 0) {
  const [nx, ny] = volume.grid.size
  const values = volume.values.filter((_, at) => {
    const position = positionOf(volume, [at % nx, Math.floor(at / nx) % ny, Math.floor(at / (nx * ny))])
    const distance = Math.hypot(...centre.map((coordinate, axis) => position[axis] - coordinate))
    return distance <= radius && distance >= inner
  })
  if (values.length === 0) throw new Error(`The volume has no voxel near ${centre}`)
  return values
}

export const meanNear = (...region: Parameters<typeof valuesNear>) => mean(valuesNear(...region))

export const deviationNear = (...region: Parameters<typeof valuesNear>) => standardDeviation(valuesNear(...region))

export const unitGrid = (x: number, y = 1, z = 1): Grid => ({ size: [x, y, z], voxel: [1, 1, 1], centre: [0, 0, 0] })

export const mapOf = (result: Result, name: string) => result.maps.find((map) => map.name === name)!
