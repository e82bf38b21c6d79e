import type { Canvas } from '../../core/data/phantoms/anatomy/canvas'
import { sliceTracer } from '../../core/data/phantoms/anatomy/slice-tracer'
import { simulateScan, type Simulation } from '../../core/data/phantoms/simulate'
import { cachedScan } from '../../core/engine/preview/cached-scan'

const THICKNESS = 5

/**
 * Scans whose rows all see one slice, each with its own noise. The slice is traced only once. With the same seed, a
 * row draws the same random numbers whatever the slice.
 */
export function repeatedScans(simulation: Simulation, slice: Canvas) {
  const { geometry, channels } = simulation
  const one = sliceTracer(() => [slice], { ...geometry, rows: 1 })
  return (rows: number, seed = 1, dose = 1) =>
    cachedScan(
      simulateScan({
        ...simulation,
        seed,
        channels: channels.map((channel) => ({ ...channel, photons: dose * channel.photons })),
        geometry: {
          ...geometry,
          rows,
          pixelSize: [geometry.pixelSize[0], (THICKNESS * geometry.sourceToDetector) / geometry.sourceToAxis],
          centre: [geometry.centre[0], (rows - 1) / 2],
        },
        tracer: () => ({
          materials: one.materials,
          trace(pose) {
            const row = one.trace(pose)
            const paths = new Float64Array(rows * row.length)
            for (let first = 0; first < paths.length; first += row.length) paths.set(row, first)
            return paths
          },
        }),
      }),
    ).scan
}
