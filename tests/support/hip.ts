import { rodOf, type Shape } from '../../core/data/phantoms/phantom'
import { evenAngles, simulateScan } from '../../core/data/phantoms/simulate'
import { scanner } from './scans'

const oval = (material: string, x: number, y: number, wide: number, deep: number): Shape => ({
  material,
  centre: [x, y, 0],
  radii: [wide, deep, 1e5],
})

export const IMPLANTS = [
  [-82, -4],
  [86, 2],
]

/** A pelvis in fat. With no `metal`, the two femoral heads are bone. */
export const hipShapes = (metal?: string): Shape[] => [
  oval('adipose', 0, 0, 170, 112),
  oval('muscle', 0, 3, 152, 96),
  oval('water', 2, -28, 34, 26),
  rodOf('air', 0, 30, 7),
  oval('bone', 0, 68, 26, 11),
  oval('bone', -24, -66, 18, 7),
  oval('bone', 26, -66, 18, 7),
  ...IMPLANTS.map(([x, y]) => rodOf('bone', x, y, 26, 1.4)),
  ...(metal ? IMPLANTS.map(([x, y]) => rodOf(metal, x, y, 13)) : []),
]

/** At 120 kV, with photon and electronic noise. */
export const hipScan = (shapes: Shape[], noise = true, changes = {}, angles = evenAngles(180)) =>
  simulateScan({
    shapes,
    noise,
    angles,
    geometry: scanner({ detector: 'arc', columns: 200, pixelSize: [3.4, 3.4], ...changes }),
    channels: [
      { beam: { kVp: 120, anode: 'W', filters: [{ material: 'Al', mm: 6 }] }, photons: 2e6, electronicNoise: 5 },
    ],
  })
