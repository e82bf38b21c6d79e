import { rootMeanSquare, rounded, mean } from '../../core/base/numbers'
import { rodOf } from '../../core/data/phantoms/phantom'
import { evenAngles, simulateScan } from '../../core/data/phantoms/simulate'
import type { Device } from '../../core/device/device'
import { typicalCtBeam } from '../../core/physics/presets'
import { hipShapes } from '../support/hip'
import { run, scanner, valuesNear } from '../support/scans'
import { IN_SKULL, SKULL } from '../support/skull'
import { onCpu } from './measure'

// Where "Reduce beam hardening" should leave the second pass for the iterations.

const BLADDER = [[2, -28]]
const CASES = [
  { name: 'Skull, 360 views', shapes: SKULL, pixel: 1.8, views: 360, places: IN_SKULL },
  { name: 'Skull, 40 views', shapes: SKULL, pixel: 1.8, views: 40, places: IN_SKULL },
  { name: 'Two titanium hips', shapes: hipShapes('Ti'), pixel: 3.4, views: 360, places: BLADDER },
  { name: 'Two steel hips', shapes: hipShapes('steel'), pixel: 3.4, views: 360, places: BLADDER },
  {
    name: 'Aluminium, 70 mm',
    shapes: [rodOf('Al', 2, 0, 35)],
    pixel: 0.8,
    views: 360,
    places: [
      [2, 0],
      [24, 0],
    ],
  },
  {
    name: 'Iron, 16 mm',
    shapes: [rodOf('Fe', 0, 0, 8)],
    pixel: 0.2,
    views: 360,
    places: [
      [0, 0],
      [5, 0],
    ],
  },
]

/** Prints the spread of values, in thousandths of their mean, over regions that are all of one material. */
async function compare(device: Device) {
  console.log('\nUnevenness of one material, per mille (HU, in water): second pass, iterations\n')
  for (const { name, shapes, pixel, views, places } of CASES) {
    const geometry = scanner({ detector: 'arc', columns: 200, pixelSize: [pixel, pixel] })
    const channels = [{ beam: typicalCtBeam(120), photons: 2e6, electronicNoise: 5 }]
    const scan = simulateScan({ shapes, geometry, angles: evenAngles(views), channels, blurred: true })
    const errors = []
    for (const iterate of [false, true]) {
      const [image] = (await run(device, scan, { method: 'second-pass', settings: { iterate } })).maps
      const values = places.flatMap((place) => [...valuesNear(image, place, 5 * pixel)])
      const truth = shapes.length > 1 ? 1000 : mean(values) + 1000
      errors.push(rounded(rootMeanSquare(values.map((hu) => (1000 * (hu + 1000 - truth)) / truth)), 2))
    }
    console.log(`${name}: ${errors.join(', ')}`)
  }
}

export const routes = () => onCpu(compare)
