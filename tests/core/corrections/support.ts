import { rod } from '../../../core/data/phantoms/ellipsoid'
import { evenAngles } from '../../../core/data/phantoms/simulate'
import { openDevice } from '../../support/devices'
import { run, scanner, WATER } from '../../support/scans'

export const RODS = [rod(4, -3, 75, WATER), rod(40, 12, 14, WATER), rod(-15, -42, 14, -0.5 * WATER)]
export const FAN = scanner()
export const ANGLES = evenAngles(120)
export const CONE = scanner({ type: 'cone', columns: 64, rows: 40, pixelSize: [6, 6], centre: [32.7, 18.2] })
export const GRID = { size: [44, 40, 16], voxel: [4, 4, 4] }
export async function imageOf(scan, settings = {}, more = {}) {
  const { maps, report } = await run(await openDevice('cpu'), scan, { method: 'fbp', settings, ...more })
  return { ...maps[0], report }
}
