import { nameKey } from '../../../base/names'
import { radians } from '../../../base/numbers'
import { segmentsOfSpan, type Scanner } from '../../../geometry/pet/scanner'
import { nuclideCalled } from '../../pet/acquisition'
import { WATER } from '../../pet/map-values'
import type { Ellipsoid } from '../ellipsoid'
import type { PetSimulation } from './simulate'

export const SCANNER: Scanner = {
  name: 'Simulated',
  rings: 16,
  crystals: 256,
  radius: 320,
  ringSpacing: 8,
  viewOffset: 0,
  views: 128,
  bins: 96,
  segments: segmentsOfSpan(16, 3, 7),
}

const CALIBRATION = 2e6
const NOON = Date.UTC(2000, 0, 1, 12) / 1000

const body = (value: number): Ellipsoid => ({ centre: [0, 0, 0], radii: [150, 110, 1e4], value })
const lung = (value: number): Ellipsoid => ({ centre: [0, 0, 0], radii: [25, 25, 1e4], value })

const ball = (x: number, y: number, diameter: number, value: number): Ellipsoid => ({
  centre: [x, y, 0],
  radii: [diameter / 2, diameter / 2, diameter / 2],
  value,
})

/** Bq/ml. With the dose and weight below it is an SUV of 1. */
export const TISSUE = 5000
export const INJECTED = { scanStart: NOON, injection: NOON - 3600, weight: 70, dose: 511.2 }

const SPHERES = [10, 13, 17, 22, 28, 37].map((diameter, index) =>
  ball(57.2 * Math.cos(radians(60 * index)), 57.2 * Math.sin(radians(60 * index)), diameter, 3 * TISSUE),
)

const LIVER = 5e5

export const PET_PHANTOMS: readonly {
  name: string
  title: string
  summary: string
  simulation: Omit<PetSimulation, 'name'>
}[] = [
  {
    name: 'pet-body',
    title: 'PET body with hot spheres',
    summary:
      'A simulated F-18 body of 5 kBq/ml (SUV 1) with a cold lung, and spheres of 10 to 37 mm at four times that.',
    simulation: {
      scanner: SCANNER,
      activity: [body(TISSUE), lung(-TISSUE), ...SPHERES],
      attenuation: [body(WATER), lung(-0.7 * WATER)],
      acquisition: {
        ...nuclideCalled('F-18'),
        calibration: CALIBRATION,
        duration: 180,
        ...INJECTED,
      },
      randoms: 0.3,
      scatter: 0.4,
      unevenness: 0.1,
    },
  },
  {
    name: 'pet-y90',
    title: 'Y-90 liver, low counts',
    summary:
      'A simulated liver of 500 kBq/ml of Y-90, with a lesion at five times that and a cold spot. Nine counts in ten are randoms.',
    simulation: {
      scanner: SCANNER,
      activity: [
        { centre: [-40, -5, 0], radii: [85, 70, 52], value: LIVER },
        ball(-70, -15, 42, 4 * LIVER),
        ball(-5, 10, 42, -LIVER),
      ],
      attenuation: [body(WATER)],
      acquisition: { ...nuclideCalled('Y-90'), calibration: CALIBRATION, duration: 1800 },
      randoms: 10,
      scatter: 0.4,
      unevenness: 0.1,
    },
  },
]

export function builtInPet(name: string): PetSimulation | undefined {
  const phantom = PET_PHANTOMS.find((other) => nameKey(other.name) === nameKey(name))
  return phantom && { name: `${phantom.title} (simulated)`, ...phantom.simulation }
}
