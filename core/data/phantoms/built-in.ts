import { InputError } from '../../base/errors'
import { didYouMean, nameKey } from '../../base/names'
import { radians, range } from '../../base/numbers'
import type { Geometry } from '../../geometry/geometry'
import type { Beam } from '../../physics/beam'
import type { Scan } from '../scan/scan'
import { ABDOMEN_EXAM, examSimulation, HEAD_EXAM } from './anatomy/examples'
import { ballOf, dissolved, rodOf, type Shape } from './phantom'
import { evenAngles, simulateScan, type Simulation } from './simulate'

export interface BuiltInPhantom {
  readonly name: string
  readonly title: string
  readonly summary: string
  readonly simulation: Simulation
}

const scanner = (type: Geometry['type'], columns: number, rows: number, pixel: number): Geometry => ({
  type,
  detector: type === 'fan' ? 'arc' : 'flat',
  sourceToAxis: 570,
  sourceToDetector: 1040,
  columns,
  rows,
  pixelSize: [pixel, pixel],
  centre: [(columns - 1) / 2, (rows - 1) / 2],
  startZ: 0,
  feedPerView: 0,
})

const tube = (kVp: number, aluminium: number): Beam => ({
  kVp,
  anode: 'W',
  filters: [{ material: 'Al', mm: aluminium }],
  detector: 'energy-integrating',
})

const FAN = { geometry: scanner('fan', 256, 1, 1.75), angles: evenAngles(360) }

/** A vial of mg/ml in the water phantom, at an angle about its middle. */
const vial = (material: string, strength: number, angle: number): Shape =>
  dissolved(rodOf(material, 2 + 55 * Math.cos(radians(angle)), 55 * Math.sin(radians(angle)) - 3, 14, strength / 1000))

const WATER = rodOf('water', 2, -3, 95)

const HEAD: Shape[] = [
  { material: 'soft tissue', centre: [0, 0, 0], radii: [79, 97, 49] },
  { material: 'bone', centre: [0, 0, 0], radii: [71, 89, 44] },
  { material: 'brain', centre: [0, 1, 0], radii: [65, 82, 39] },
  { material: 'water', centre: [-11, -6, 4], radii: [7, 24, 11] },
  { material: 'water', centre: [12, -4, 4], radii: [5, 19, 9] },
  { material: 'bone', centre: [-42, 22, -3], radii: [16, 8, 10] },
  { material: 'bone', centre: [43, 24, -3], radii: [13, 7, 9] },
  { material: 'air', centre: [6, -64, -4], radii: [13, 8, 8] },
  ballOf('blood', [33, -32, 3], 11, 1.08),
  ballOf('fat', [-30, -38, -2], 7),
  dissolved(ballOf('iodine', [-14, 52, 5], 9, 0.005)),
]

const BREAST: Shape[] = [
  { material: 'adipose', centre: [0, 0, 0], radii: [50, 20, 34] },
  { material: 'glandular', centre: [-16, -8, 6], radii: [12, 4, 9] },
  { material: 'glandular', centre: [14, 7, -8], radii: [9, 4, 11] },
  ballOf('glandular', [22, -3, 13], 4),
  ballOf('calcification', [-6, 9, -15], 0.6),
  ballOf('calcification', [-2, 9, -12], 0.5),
  ballOf('calcification', [3, -10, 17], 0.6),
]

const WINDOWS = [
  [20, 33],
  [33, 50],
  [50, 65],
  [65, 120],
] as const

export const BUILT_IN_PHANTOMS: readonly BuiltInPhantom[] = [
  {
    name: 'clinical-head',
    title: 'Head',
    summary: 'Three simulated slices at 120 kV, from the skull base to the ventricles. Try “Reduce beam hardening”.',
    simulation: examSimulation(HEAD_EXAM),
  },
  {
    name: 'clinical-abdomen',
    title: 'Abdomen',
    summary: 'Three simulated slices with contrast at 120 kV, with a faint lesion in the liver. Try “Low dose”.',
    simulation: examSimulation(ABDOMEN_EXAM),
  },
  {
    name: 'head',
    title: 'Head, cone beam',
    summary: 'A small, coarse head of simulated ellipsoids at 100 kV. It is a whole volume, for the 3-D view.',
    simulation: {
      shapes: HEAD,
      blurred: true,
      geometry: scanner('cone', 128, 64, 3),
      angles: evenAngles(160),
      channels: [{ beam: tube(100, 4), photons: 2e6 }],
    },
  },
  {
    name: 'water-bone',
    title: 'Water with bone rods, fan beam',
    summary: 'A simulated 19 cm water cylinder with four bone rods, at 100 kV. It shows cupping and dark bands.',
    simulation: {
      ...FAN,
      shapes: [
        WATER,
        rodOf('bone', -50, -8, 17),
        rodOf('bone', 54, 4, 15),
        rodOf('bone', 10, -58, 12),
        rodOf('bone', -14, 52, 9),
      ],
      channels: [{ beam: tube(100, 3) }],
    },
  },
  {
    name: 'water',
    title: 'Water, fan beam',
    summary: 'A simulated 19 cm water cylinder at 120 kV, as used to fit the filtration.',
    simulation: { ...FAN, shapes: [WATER], channels: [{ beam: tube(120, 6) }] },
  },
  {
    name: 'aluminium',
    title: 'Aluminium part, fan beam',
    summary: 'A simulated 70 mm aluminium casting with bores and a pore, at 140 kV. It shows strong cupping.',
    simulation: {
      ...FAN,
      geometry: { ...scanner('fan', 256, 1, 0.65), detector: 'flat' },
      shapes: [rodOf('Al', 1, -2, 35), rodOf('air', 17, -10, 7), rodOf('air', -14, 14, 4), rodOf('air', -12, -18, 1.2)],
      channels: [{ beam: tube(140, 2.5) }],
    },
  },
  {
    name: 'iodine-vials',
    title: 'Iodine vials, dual energy',
    summary: 'Simulated vials of 1, 2, 5, 10 and 20 mg/ml iodine in water, at 80 and 140 kV.',
    simulation: {
      ...FAN,
      shapes: [WATER, ...[1, 2, 5, 10, 20].map((strength, place) => vial('iodine', strength, 10 + 72 * place))],
      channels: [{ beam: tube(80, 6) }, { beam: tube(140, 6) }],
    },
  },
  {
    name: 'photon-counting',
    title: 'Iodine and gadolinium, photon counting',
    summary: 'Simulated vials of 5 and 10 mg/ml iodine and gadolinium in water, at 120 kV in four energy windows.',
    simulation: {
      ...FAN,
      shapes: [WATER, vial('I', 5, 15), vial('I', 10, 95), vial('Gd', 5, 190), vial('Gd', 10, 290)],
      channels: WINDOWS.map((window) => ({ beam: { ...tube(120, 3), detector: 'photon-counting', window } })),
    },
  },
  {
    name: 'breast',
    title: 'Breast, tomosynthesis',
    summary: 'A simulated 4 cm breast with glandular masses and calcifications, in 15 views over 42 degrees at 30 kV.',
    simulation: {
      shapes: BREAST,
      geometry: { ...scanner('tomosynthesis', 192, 128, 0.7), sourceToAxis: 630, sourceToDetector: 655 },
      angles: range(15).map((view) => 3 * view - 21),
      channels: [{ beam: tube(30, 0.7), photons: 2e5 }],
    },
  },
]

export function builtInSimulation(name: string): Simulation {
  const phantom = BUILT_IN_PHANTOMS.find((other) => nameKey(other.name) === nameKey(name))
  if (phantom) return { name: `${phantom.title} (simulated)`, ...phantom.simulation }
  const names = BUILT_IN_PHANTOMS.map((other) => other.name)
  throw new InputError(`There is no phantom "${name}".${didYouMean(name, names)} Built in are: ${names.join(', ')}.`)
}

export const builtInScan = (name: string): Scan => simulateScan(builtInSimulation(name))
