import { clamp, range, sum } from '../../../base/numbers'
import { seededRandom } from '../../../base/random'
import type { Ray } from '../../../geometry/geometry'
import { PATIENT_AXES, positionOf, voxelCount, type Grid, type Volume } from '../../../geometry/grid'
import { scannerGrid } from '../../../geometry/pet/line-plan'
import {
  binCount,
  binOffset,
  centralBinSize,
  crystalsOf,
  fieldRadius,
  meanDifference,
  planeCount,
  planeStep,
  viewAngle,
  type Scanner,
} from '../../../geometry/pet/scanner'
import { norm, perAxis, unit, subtract, type Vec3 } from '../../../geometry/vector'
import { decayFactor, type Acquisition } from '../../pet/acquisition'
import type { PetScan } from '../../pet/scan'
import { chord, type Ellipsoid } from '../ellipsoid'
import { poisson } from '../noise'

/** The patient lies head first and supine. */
export interface PetSimulation {
  readonly name: string
  readonly scanner: Scanner
  /** In Bq/ml at the start of the scan, where `acquisition` has a calibration. Otherwise in counts for each mm. */
  readonly activity: readonly Ellipsoid[]
  /** In 1/mm. */
  readonly attenuation?: readonly Ellipsoid[]
  readonly acquisition?: Acquisition
  /** Randoms, and a broad hump that stands for scatter, each as a multiple of the true counts. */
  readonly randoms?: number
  readonly scatter?: number
  /** The crystals' efficiencies lie up to this far from 1. */
  readonly unevenness?: number
  readonly noise?: boolean
  readonly seed?: number
}

/** Exact integrals along the middle of each line of response, through ellipsoids in the patient's frame. */
export function integralsThrough(scanner: Scanner, shapes: readonly Ellipsoid[]): Float32Array {
  const { views, bins, radius, ringSpacing, segments } = scanner
  const values = new Float32Array(binCount(scanner))
  let at = 0
  for (const view of range(views)) {
    const [cos, sin] = [Math.cos(viewAngle(scanner, view)), Math.sin(viewAngle(scanner, view))]
    for (const offset of range(bins).map((bin) => binOffset(scanner, bin))) {
      const half = Math.sqrt(radius ** 2 - offset ** 2)
      const near = shapes.filter(
        ({ centre, radii }) => Math.abs(centre[0] * cos + centre[1] * sin - offset) < Math.max(radii[0], radii[1]),
      )
      for (const segment of segments) {
        const origin: [number, number, number] = [offset * cos, offset * sin, 0]
        const ray: Ray = {
          origin,
          direction: unit([half * sin, -half * cos, (meanDifference(segment) * ringSpacing) / 2]),
        }
        for (let plane = 0; plane < segment.planes; plane++, at++) {
          origin[2] = (((segment.planes - 1) / 2 - plane) * planeStep(segment) * ringSpacing) / 2
          for (const shape of near) values[at] += shape.value * chord(shape, ray)
        }
      }
    }
  }
  return values
}

/** The ellipsoids on a grid, with surfaces blurred over a voxel. */
export function drawn(grid: Grid, shapes: readonly Ellipsoid[]): Volume {
  const [nx, ny] = grid.size
  const placement = { grid, axes: PATIENT_AXES }
  const inside = ({ centre, radii }: Ellipsoid, position: Vec3) => {
    const beyond = (axis: number) => Math.abs(position[axis] - centre[axis]) > radii[axis] + 2 * grid.voxel[axis]
    if (beyond(0) || beyond(1) || beyond(2)) return 0
    const offset = subtract(position, centre)
    const scaled = perAxis((axis) => offset[axis] / radii[axis])
    const perVoxel = norm(perAxis((axis) => (scaled[axis] * grid.voxel[axis]) / radii[axis])) / norm(scaled)
    return clamp(0.5 + (1 - norm(scaled)) / (perVoxel || 1e-9), 0, 1)
  }
  const values = Float32Array.from({ length: voxelCount(grid) }, (_, at) => {
    const position = positionOf(placement, [at % nx, Math.floor(at / nx) % ny, Math.floor(at / (nx * ny))])
    return shapes.reduce((value, shape) => value + shape.value * inside(shape, position), 0)
  })
  return { ...placement, values }
}

/** A sinogram that is the same in every plane. */
function byLine(scanner: Scanner, valueOf: (view: number, bin: number) => number): Float32Array {
  const [values, planes] = [new Float32Array(binCount(scanner)), planeCount(scanner)]
  for (const line of range(scanner.views * scanner.bins))
    values.fill(valueOf(Math.floor(line / scanner.bins), line % scanner.bins), line * planes, (line + 1) * planes)
  return values
}

function sinogramsOf(simulation: PetSimulation) {
  const {
    scanner,
    activity,
    attenuation = [],
    acquisition = {},
    randoms = 0,
    scatter = 0,
    unevenness = 0,
    noise = true,
    seed = 1,
  } = simulation
  const { calibration, duration = 1, branching = 1 } = acquisition
  const random = seededRandom(seed)
  const crystals = range(scanner.crystals).map(() => 1 + unevenness * (2 * random() - 1))
  const efficiency = byLine(scanner, (view, bin) =>
    crystalsOf(scanner, view, bin).reduce((product, at) => product * crystals[at], 1),
  )
  const perBecquerel = calibration ? (duration * branching) / (calibration * (decayFactor(acquisition) ?? 1)) : 1
  const paths = integralsThrough(scanner, attenuation)
  const trues = integralsThrough(scanner, activity).map(
    (value, at) => perBecquerel * Math.max(value, 0) * Math.exp(-paths[at]) * efficiency[at],
  )
  const hump = byLine(scanner, (_, bin) => Math.exp(-2 * (binOffset(scanner, bin) / fieldRadius(scanner)) ** 2)).map(
    (value, at) => value * efficiency[at],
  )
  const [perEfficiency, perHump] = [(randoms * sum(trues)) / sum(efficiency), (scatter * sum(trues)) / sum(hump)]
  const background = hump.map((value, at) => perHump * value + perEfficiency * efficiency[at])
  const counts = trues.map((value, at) => (noise ? poisson(random, value + background[at]) : value + background[at]))
  return { counts, background, efficiency }
}

export function simulatePet(simulation: PetSimulation): PetScan {
  const { name, scanner, attenuation, acquisition = {} } = simulation
  let made: ReturnType<typeof sinogramsOf> | undefined
  const reader = (key: keyof NonNullable<typeof made>) => () => (made ??= sinogramsOf(simulation))[key].slice()
  const bin = centralBinSize(scanner)
  const widths = [0, 1].map(
    (axis) =>
      2 *
      Math.ceil(
        Math.max(0, ...(attenuation ?? []).map(({ centre, radii }) => Math.abs(centre[axis]) + radii[axis])) / bin + 1,
      ),
  )
  return {
    name,
    scanner,
    acquisition,
    prompts: { name, scanner, acquisition, warnings: [], read: reader('counts') },
    efficiency: reader('efficiency'),
    background: [{ label: 'background', read: reader('background') }],
    attenuation: attenuation && { kind: 'map', volume: drawn(scannerGrid(scanner, widths, [bin, bin]), attenuation) },
    isocentre: [0, 0, 0],
    origin: { attributes: {}, simulated: true },
    warnings: [],
  }
}
