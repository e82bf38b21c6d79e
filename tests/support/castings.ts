import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { extremes, median, quantile, range } from '../../core/base/numbers'
import type { Volume } from '../../core/geometry/grid'
import { openScan } from '../../electron/engine/open-scan'
import { outsideData } from './outside-data'

export const CASTINGS_FOLDER = outsideData('measured/isu-fan-castings')

/** The measured scans of Gu and Dogandžić: file, source to axis in pixels, and axis column. */
export const CASTINGS = {
  'porous block': ['buell_1a225.mat', 7765, 469.25],
  'two bars': ['cast_pore_motor75.mat', 3492, 346],
  pellet: ['fuelPellet225.mat', 9823, 490.25],
} as const

export async function openCasting(name: keyof typeof CASTINGS) {
  const [file, distance, axis] = CASTINGS[name]
  const folder = mkdtempSync(join(tmpdir(), 'sinoptic-casting-'))
  const geometry = {
    type: 'fan',
    sourceToAxis: distance,
    sourceToDetector: distance,
    pixelSize: 1,
    centre: [axis, 0],
    angles: { start: 0, step: -1 },
  }
  const channels = [{ data: join(CASTINGS_FOLDER, file), order: ['column', 'view'], kind: 'line-integrals' }]
  writeFileSync(join(folder, 'scan.json'), JSON.stringify({ format: 'sinoptic-scan/1', geometry, channels }))
  return openScan(folder).finally(() => rmSync(folder, { recursive: true }))
}

/** Each voxel's distance under the object's outer surface, in mm. Pores count as inside. */
function depthsIn({ grid, values }: Volume, threshold: number) {
  const [edge] = grid.size
  const steps = [-1, 1, -edge, edge]
  const outside = new Uint8Array(values.length)
  const surface = new Set<number>()
  const middle = (edge - 1) / 2
  const isAir = (at: number) =>
    values[at] < threshold || Math.hypot((at % edge) - middle, Math.floor(at / edge) - middle) > 0.95 * middle
  for (const queue = [0]; queue.length > 0;) {
    const at = queue.pop()!
    for (const next of steps.map((step) => at + step).filter((other) => outside[other] === 0)) {
      if (!isAir(next)) surface.add(at)
      else outside[queue[queue.push(next) - 1]] = 1
    }
  }
  const points = [...surface].map((at) => [at % edge, Math.floor(at / edge)])
  const nearest = (x: number, y: number) =>
    points.reduce((least, [px, py]) => Math.min(least, (px - x) ** 2 + (py - y) ** 2), Infinity)
  return values.map((_, at) =>
    outside[at] ? 0 : (Math.sqrt(nearest(at % edge, Math.floor(at / edge))) - 0.5) * grid.voxel[0],
  )
}

/**
 * Rim against core in percent, for each image: the median of the material 5 to 12 detector pixels under the surface, and
 * of that over half the greatest depth. The first image gives the outline for all.
 */
export function castingCupping(images: Volume[]) {
  const halfOfMaterial = ({ values }: Volume) => {
    const cut = 0.3 * quantile(values, 0.995)
    return median(values.filter((value) => value > cut)) / 2
  }
  const depths = depthsIn(images[0], halfOfMaterial(images[0]))
  const [, deepest] = extremes(depths)
  return images.map((image) => {
    const half = halfOfMaterial(image)
    const between = (low: number, high: number) =>
      median(
        range(depths.length)
          .filter((at) => depths[at] >= low && depths[at] <= high && image.values[at] > half)
          .map((at) => image.values[at]),
      )
    return 100 * (1 - between(deepest / 2, deepest) / between(5, 12))
  })
}
