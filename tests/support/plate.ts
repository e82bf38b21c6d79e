import { mean, range, standardDeviation } from '../../core/base/numbers'
import type { Shape } from '../../core/data/phantoms/phantom'
import { evenAngles, simulateScan } from '../../core/data/phantoms/simulate'
import type { Volume } from '../../core/geometry/grid'
import { indexOf } from '../../core/geometry/resample'
import { scanner } from './scans'

/** x, y and z of glandular discs of 10 mm. */
export const INSERTS = [
  [-16, -8, 8],
  [14, 6, -9],
  [4, 0, 14],
] as const

export const PLATE_GRID = { size: [72, 10, 60], voxel: [1, 4, 1], units: 'mu' } as const

/** A 40 mm slab of adipose tissue that is wider than the detector, in 15 views over 15° at 30 kV. */
export function plateScan(photons = 2e4) {
  const shapes: Shape[] = [
    { material: 'adipose', centre: [0, 0, 0], radii: [1e4, 20, 1e4] },
    ...INSERTS.map((centre): Shape => ({ material: 'glandular', centre, radii: [5, 4, 5] })),
  ]
  const geometry = scanner({
    type: 'tomosynthesis',
    columns: 64,
    rows: 56,
    pixelSize: [1, 1],
    sourceToAxis: 630,
    sourceToDetector: 655,
  })
  const beam = { kVp: 30, anode: 'W', filters: [{ material: 'Al', mm: 0.7 }] } as const
  return simulateScan({ shapes, geometry, angles: evenAngles(15, 15, -7), channels: [{ beam, photons }] })
}

/** An insert's signal difference over the background's noise, in its own slice. */
export function signalToNoise(volume: Volume, centre: (typeof INSERTS)[number]) {
  const [nx, ny, nz] = volume.grid.size
  const [cx, y, cz] = indexOf(volume, centre)
  const ring = (inner: number, outer: number) =>
    range(nx * nz)
      .map((at) => [at % nx, Math.floor(at / nx)])
      .filter(([x, z]) => Math.hypot(x - cx, z - cz) >= inner && Math.hypot(x - cx, z - cz) < outer)
      .map(([x, z]) => volume.values[(z * ny + Math.round(y)) * nx + x])
  const [around, background] = [ring(7, 10), mean(ring(7, 10))]
  return (mean(ring(0, 3)) - background) / standardDeviation(around)
}
