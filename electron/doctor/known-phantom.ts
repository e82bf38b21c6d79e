import { mean, range } from '../../core/base/numbers'
import { builtInSimulation } from '../../core/data/phantoms/built-in'
import { rodOf } from '../../core/data/phantoms/phantom'
import { evenAngles, simulateScan } from '../../core/data/phantoms/simulate'
import { finished } from '../../core/data/progress'
import type { Backend } from '../../core/device/backend'
import { Device } from '../../core/device/device'
import { reconstruct } from '../../core/engine/reconstruct'
import type { Check } from '../shared/computer'

const [EDGE, VOXEL, COLUMNS, ROWS] = [48, 4.5, 96, 4]
/** Off both axes, so that a mirrored or turned image fails. */
const [AIR_X, AIR_Y] = [41, -27]
const TOLERANCE_HU = 15

function waterWithAir() {
  const water = builtInSimulation('water')
  return simulateScan({
    ...water,
    noise: false,
    shapes: [rodOf('water', 0, 0, 95), rodOf('air', AIR_X, AIR_Y, 28)],
    angles: evenAngles(120),
    geometry: {
      ...water.geometry,
      ...{ type: 'cone', detector: 'flat', columns: COLUMNS, rows: ROWS },
      pixelSize: [4.5, 4.5],
      centre: [(COLUMNS - 1) / 2, (ROWS - 1) / 2],
    },
    // Copper makes the beam so hard that it hardens little more.
    channels: [{ beam: { ...water.channels[0].beam, filters: [{ material: 'Cu', mm: 6 }] } }],
  })
}

/** A whole job whose answer is known without any other device: water is 0 HU, and air -1000. */
export async function reconstructKnownPhantom(backend: Backend): Promise<Omit<Check, 'name'>> {
  const recipe = { method: 'fbp', size: [EDGE, EDGE, 1], voxel: [VOXEL, VOXEL, 2], units: 'hu' } as const
  const { maps } = await finished(reconstruct(waterWithAir(), recipe, new Device(backend)))
  const values = maps[0].values.subarray(0, EDGE * EDGE)
  const indexAt = (mm: number) => Math.round(mm / VOXEL + (EDGE - 1) / 2) - 1
  const around = (x: number, y: number) =>
    mean(range(9).map((at) => values[(indexAt(y) + Math.floor(at / 3)) * EDGE + indexAt(x) + (at % 3)]))
  const [water, air] = [around(-AIR_X, -AIR_Y), around(AIR_X, AIR_Y)]
  const passed = Math.max(Math.abs(water), Math.abs(air + 1000)) <= TOLERANCE_HU
  const read = `A simulated phantom reads ${Math.round(water)} HU in water and ${Math.round(air)} HU in air.`
  if (passed) return { outcome: 'passed', detail: read }
  return { outcome: 'failed', detail: `${read} They must be 0 and -1000. Do not use this device's results.` }
}
