import { gaussian, seededRandom } from '../../core/base/random'
import { correctedChannel } from '../../core/corrections/flat-field'
import { rod, type Ellipsoid } from '../../core/data/phantoms/ellipsoid'
import { poisson } from '../../core/data/phantoms/noise'
import type { Scan } from '../../core/data/scan/scan'
import type { Geometry } from '../../core/geometry/geometry'
import { positionOf, type Volume } from '../../core/geometry/grid'
import { ellipsoidScan, WATER } from './scans'

/** A body 36 by 26 cm, with lungs, a spine and two soft lesions. */
export const TORSO: Ellipsoid[] = [
  { centre: [0, 0, 0], radii: [180, 130, 1e5], value: WATER },
  { centre: [-95, -10, 0], radii: [40, 60, 1e5], value: -0.7 * WATER },
  { centre: [98, -10, 0], radii: [36, 60, 1e5], value: -0.7 * WATER },
  rod(0, 85, 22, 0.8 * WATER),
  rod(-15, -70, 18, 0.2 * WATER),
  rod(55, 75, 14, -0.1 * WATER),
]

export interface Dose {
  readonly photons: number
  /** The electronic noise's standard deviation. */
  readonly sigma: number
  /** What the scan file says of it, where that differs. */
  readonly stated?: number
  readonly seed?: number
  /** Each view's line integrals, in place of the shapes' exact ones. */
  readonly lines?: Float32Array[]
}

/** Poisson and Gaussian noise, through the corrections that a file's counts get. `views` may be edited before a run. */
export async function lowDoseScan(shapes: Ellipsoid[], geometry: Geometry, angles: number[], dose: Dose) {
  const { photons, sigma, stated = sigma, seed = 1 } = dose
  const exact = ellipsoidScan(shapes, geometry, angles)
  const random = seededRandom(seed)
  const lines = dose.lines ?? (await Promise.all(angles.map((_, view) => exact.channels[0].lineIntegrals(view))))
  const views = lines.map((view) =>
    view.map((line) => poisson(random, photons * Math.exp(-line)) + sigma * gaussian(random)),
  )
  const channel = await correctedChannel({
    ...{ name: 'counts', kind: 'counts', rows: geometry.rows, columns: geometry.columns },
    ...{ angles, electronicNoise: stated, flat: photons, view: async (index) => views[index].slice() },
  })
  const scan: Scan = { ...exact, channels: [channel], warnings: channel.warnings }
  const notPositive = views.flatMap((view) => [...view]).filter((count) => count <= 0).length
  return { scan, views, starved: notPositive / (views.length * views[0].length) }
}

/** The RMS error in HU within the first shape, less `margin` mm on each side of every edge. Shapes are upright cylinders. */
export function errorInHu(volume: Volume, shapes: Ellipsoid[], margin = 0) {
  const [nx, ny] = volume.grid.size
  const [dx, dy] = volume.grid.voxel
  const isIn = ({ centre, radii }: Ellipsoid, x: number, y: number, grown = 0) =>
    Math.hypot((x - centre[0]) / (radii[0] + grown), (y - centre[1]) / (radii[1] + grown)) < 1
  const offsets = [-3 / 8, -1 / 8, 1 / 8, 3 / 8]
  let [squares, count] = [0, 0]
  volume.values.forEach((value, at) => {
    const [x, y] = positionOf(volume, [at % nx, Math.floor(at / nx) % ny, 0])
    if (!isIn(shapes[0], x, y) || shapes.some((shape) => isIn(shape, x, y, margin) !== isIn(shape, x, y, -margin)))
      return
    let truth = 0
    for (const shape of shapes)
      for (const i of offsets)
        for (const j of offsets) if (isIn(shape, x + i * dx, y + j * dy)) truth += shape.value / 16
    squares += (value - truth) ** 2
    count++
  })
  return (1000 * Math.sqrt(squares / count)) / WATER
}
