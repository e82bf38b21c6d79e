import { range, rootMeanSquare } from '../../core/base/numbers'
import { rod } from '../../core/data/phantoms/ellipsoid'
import { evenAngles } from '../../core/data/phantoms/simulate'
import type { Device } from '../../core/device/device'
import { ellipsoidScan, run, scanner, WATER } from './scans'

// Defrise's phantom: discs of 1000 HU in water, 240 mm wide, 5 mm thick and 10 mm apart, under 64 rows at a pitch of 1.

const DISCS = range(7).map((disc) => ({ centre: [0, 0, 10 * (disc - 3)], radii: [120, 120, 2.5], value: WATER }))
const HEIGHT = 38.4

/** The RMS error in HU of the water midway between the discs, by FBP from `columns` columns and `inTurn` views a turn. */
export async function discArtefact(device: Device, columns: number, inTurn: number): Promise<number> {
  const geometry = scanner({
    ...{ type: 'cone', detector: 'arc', sourceToAxis: 595, sourceToDetector: 1086, columns, rows: 64 },
    ...{ pixelSize: [717 / columns, 1.095], startZ: -1.25 * HEIGHT, feedPerView: HEIGHT / inTurn },
  })
  const scan = ellipsoidScan([rod(0, 0, 160, WATER), ...DISCS], geometry, evenAngles(2.5 * inTurn, 900))
  const voxel = 384 / columns
  const [{ values }] = (
    await run(device, scan, { method: 'fbp', units: 'mu', size: [columns, columns, 31], voxel: [voxel, voxel, 1] })
  ).maps
  const inWater = range(columns ** 2).filter((at) => {
    const [x, y] = [at % columns, Math.floor(at / columns)].map((index) => (index - (columns - 1) / 2) * voxel)
    return Math.hypot(x, y) < 145
  })
  return rootMeanSquare(
    [0, 10, 20, 30].flatMap((slice) => inWater.map((at) => 1000 * (values.at(slice * columns ** 2 + at)! / WATER - 1))),
  )
}
