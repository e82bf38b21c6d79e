import { PATIENT_AXES, type Volume } from '../../../geometry/grid'
import { segmentsOfSpan } from '../../../geometry/pet/scanner'
import type { Vec3 } from '../../../geometry/vector'
import { nuclideCalled } from '../../pet/acquisition'
import { attenuationOfCt } from '../../pet/map-values'
import type { Ellipsoid } from '../ellipsoid'
import { INJECTED, SCANNER, TISSUE } from './built-in'
import { drawn } from './simulate'
import type { EventSimulation } from './simulate-events'

export const CHEST_EXAMPLE = {
  name: 'pet-ct',
  title: 'PET/CT from timed events',
  summary:
    'Simulated list mode with time of flight, scatter, randoms and a CT. The body reads SUV 1, a lymph node 6, and a nodule in the lung 8.',
}

export const CHEST_KVP = 120

interface Organ {
  readonly centre: Vec3
  readonly radii: Vec3
  readonly hu: number
  readonly suv: number
  /** What it lies wholly inside. */
  readonly within?: Organ
}

const body: Organ = { centre: [0, 0, 0], radii: [150, 110, 1e4], hu: 0, suv: 1 }
const lung = (x: number): Organ => ({ centre: [x, -5, 60], radii: [48, 65, 70], hu: -720, suv: 0.4, within: body })
const leftLung = lung(76)
const liver: Organ = { centre: [-50, -8, -62], radii: [75, 65, 50], hu: 55, suv: 2.2, within: body }

const ORGANS: readonly Organ[] = [
  body,
  leftLung,
  lung(-76),
  liver,
  // The heart, the spine, a lymph node, a nodule in the lung, and a lesion in the liver.
  { centre: [0, -35, 30], radii: [26, 36, 38], hu: 40, suv: 3, within: body },
  { centre: [0, 78, 0], radii: [17, 17, 1e4], hu: 400, suv: 1.5, within: body },
  { centre: [25, 35, 0], radii: [16, 16, 16], hu: 35, suv: 6, within: body },
  { centre: [76, 0, 30], radii: [15, 15, 15], hu: 30, suv: 8, within: leftLung },
  { centre: [-60, 0, -45], radii: [14, 14, 14], hu: 25, suv: 6, within: liver },
]

/** Each shape adds its difference from what it lies in. */
const shapesOf = (valueOf: (organ: Organ) => number): Ellipsoid[] =>
  ORGANS.map((organ) => ({
    centre: organ.centre,
    radii: organ.radii,
    value: valueOf(organ) - (organ.within ? valueOf(organ.within) : 0),
  }))

export const CHEST: EventSimulation = {
  scanner: { ...SCANNER, ringSpacing: 10, segments: segmentsOfSpan(SCANNER.rings, 1, SCANNER.rings - 1) },
  activity: shapesOf(({ suv }) => suv * TISSUE),
  attenuation: shapesOf(({ hu }) => attenuationOfCt(Float32Array.of(hu), CHEST_KVP)[0]),
  halfLength: 120,
  acquisition: {
    ...nuclideCalled('F-18')!,
    ...INJECTED,
    calibration: 3e7,
    duration: 120,
    energyWindow: [425, 650],
    energyResolution: 0.12,
  },
  timeOfFlight: { resolution: 300, window: 3000 },
  randoms: 0.25,
  unevenness: 0.1,
}

/** In HU, and centred on the scanner. */
export function chestCt(): Volume {
  const grid = { size: [128, 96, 48], voxel: [2.5, 2.5, 5], centre: [0, 0, 0] } as const
  const { values } = drawn(
    grid,
    shapesOf(({ hu }) => hu + 1000),
  )
  return { grid, axes: PATIENT_AXES, values: values.map((value) => value - 1000) }
}
