import { mean, range } from '../../core/base/numbers'
import { basisOf } from '../../core/costs/basis'
import { medianFiltered } from '../../core/costs/operators/median'
import { rodOf, type Shape } from '../../core/data/phantoms/phantom'
import { evenAngles, simulateScan } from '../../core/data/phantoms/simulate'
import type { Scan } from '../../core/data/scan/scan'
import { together } from '../../core/device/array'
import type { Device } from '../../core/device/device'
import { downloadVolume, uploadVolume } from '../../core/device/layout'
import { positionOf, type Volume } from '../../core/geometry/grid'
import { TRIPLET_KEV, tripletFractions, tripletLibrary } from '../../core/methods/spectral/triplets'
import { findMaterial } from '../../core/physics/materials'
import { typicalCtBeam } from '../../core/physics/presets'
import { run, scanner } from './scans'

export const TISSUES = ['fat', 'blood', 'omnipaque', 'bone', 'air']

/** x, y, radius and volume fractions. Later discs replace earlier ones. */
const DISCS: [number, number, number, Record<string, number>][] = [
  [0, 0, 96, { fat: 1 }],
  [0, 0, 80, { blood: 1 }],
  [-46, -6, 24, { blood: 0.25, air: 0.75 }],
  [46, -6, 22, { blood: 0.25, air: 0.75 }],
  [0, -30, 16, { blood: 0.96, omnipaque: 0.04 }],
  [-8, 14, 8, { blood: 0.97, omnipaque: 0.03 }],
  [0, 52, 13, { bone: 1 }],
  [36, 46, 10, { fat: 1 }],
]

const shapesOf = ([x, y, radius, fractions]: (typeof DISCS)[number]): Shape[] =>
  Object.entries(fractions).map(([name, share], index) => ({
    ...rodOf(name, x, y, radius, share * findMaterial(name).density),
    dissolved: index > 0,
  }))

/** A five-material chest at the doses of Long and Fessler: 6e4 photons at 80 kV, and 2e5 at 140 kV. */
export const chestScan = (columns: number, views: number, dose = 1, seed = 1) =>
  simulateScan({
    shapes: DISCS.flatMap(shapesOf),
    geometry: scanner({ detector: 'arc', columns, pixelSize: [384 / columns, 384 / columns] }),
    angles: evenAngles(views),
    channels: [
      { beam: typicalCtBeam(80), photons: 6e4 * dose },
      { beam: typicalCtBeam(140), photons: 2e5 * dose },
    ],
    seed,
  })

/** The RMS error of a tissue's fraction within the body's circle, against the truth averaged over each voxel. */
export function fractionError(map: Volume, tissue: string) {
  const [nx] = map.grid.size
  const truthAt = (x: number, y: number) =>
    (DISCS.findLast(([cx, cy, radius]) => Math.hypot(x - cx, y - cy) < radius)?.[3] ?? { air: 1 })[tissue] ?? 0
  const squares = range(map.values.length).flatMap((at) => {
    const points = range(16).map((k) =>
      positionOf(map, [(at % nx) + ((k % 4) - 1.5) / 4, Math.floor(at / nx) + ((k >> 2) - 1.5) / 4, 0]),
    )
    return Math.hypot(...points[0]) > 100 ? [] : (map.values[at] - mean(points.map(([x, y]) => truthAt(x, y)))) ** 2
  })
  return Math.sqrt(mean(squares))
}

/** The fractions of TISSUES by the paper's three methods: in the image domain, the same filtered, and penalised likelihood. */
export async function threeDecompositions(device: Device, scan: Scan): Promise<Volume[][]> {
  const pair = await run(device, scan, {
    method: 'dual-energy',
    settings: { keV: TRIPLET_KEV, strength: 0 },
    units: 'mu',
  })
  const [like] = pair.maps
  const basis = basisOf(TISSUES)
  using images = together(pair.maps.slice(0, 2).map(({ grid, values }) => uploadVolume(device, grid, values)))
  using plain = together(
    tripletFractions(
      device,
      images,
      basis.map(({ mu }) => TRIPLET_KEV.map(mu)),
      tripletLibrary(basis),
    ),
  )
  using filtered = together(plain.map((image) => medianFiltered(device, image)))
  const volumesOf = (arrays: typeof plain) =>
    Promise.all(arrays.map(async (array) => ({ ...like, values: await downloadVolume(array) })))
  const { maps } = await run(device, scan, { method: 'multi-material' })
  return [
    await volumesOf(plain),
    await volumesOf(filtered),
    TISSUES.map((tissue) => maps.find(({ name }) => name === `${tissue}-fraction`)!),
  ]
}
