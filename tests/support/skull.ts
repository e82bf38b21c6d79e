import { rodOf, type Shape } from '../../core/data/phantoms/phantom'
import { evenAngles, simulateScan } from '../../core/data/phantoms/simulate'
import { typicalCtBeam } from '../../core/physics/presets'
import { scanner } from './scans'

const oval = (material: string, wide: number, deep: number): Shape => ({
  material,
  centre: [2, -3, 0],
  radii: [wide, deep, 1e5],
})

/** Water in a skull with three dense bones, between which hardening draws dark bands. */
export const SKULL: Shape[] = [
  ...[oval('water', 74, 88), oval('bone', 70, 84), oval('water', 63, 77)],
  ...[rodOf('bone', -38, 4, 13), rodOf('bone', 42, 0, 13), rodOf('bone', 0, 58, 9)],
]

/** Centres of regions of water in it: the first lies in the darkest band. */
export const IN_SKULL = [
  [2, 2],
  [0, -50],
  [-22, 36],
  [30, -35],
]

export const skullScan = ({ beam = typicalCtBeam(100), shapes = SKULL, views = 200, geometry = {} } = {}) =>
  simulateScan({
    shapes,
    geometry: scanner({ detector: 'arc', columns: 160, pixelSize: [2.8, 2.8], ...geometry }),
    angles: evenAngles(views),
    channels: [{ beam, photons: 3e6 }],
    blurred: true,
  })
