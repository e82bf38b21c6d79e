import { degrees, range } from '../../../base/numbers'
import type { Geometry } from '../../../geometry/geometry'
import type { Beam } from '../../../physics/beam'
import { evenAngles, type Simulation } from '../simulate'
import { abdomenSlice } from './abdomen'
import type { Canvas } from './canvas'
import { headSlice } from './head'
import { sliceTracer } from './slice-tracer'

/** Painted anatomy, and how it is scanned. */
export interface Exam {
  slice(level: number): Canvas
  /** Millimetres across the field of view. */
  readonly field: number
  /** Millimetres from one slice to the next. */
  readonly interval: number
  readonly photons: number
}

export const HEAD_EXAM: Exam = { slice: headSlice, field: 245, interval: 20, photons: 3e7 }
export const ABDOMEN_EXAM: Exam = { slice: abdomenSlice, field: 390, interval: 10, photons: 2e6 }

const [TO_AXIS, TO_DETECTOR, SIDE, SLICES] = [570, 1040, 512, 3]

/** An axial scan at 120 kV. The fan and its bowtie just span the field, so the default grid is 512². */
export function examSimulation({ slice, field, interval, photons }: Exam): Simulation {
  const halfFan = Math.asin(field / 2 / TO_AXIS)
  const pixel = field / SIDE
  // A quarter of a column goes to the detector's offset.
  const columns = Math.floor((2 * halfFan * TO_AXIS) / pixel + 0.5)
  const geometry: Geometry = {
    type: 'fan',
    detector: 'arc',
    sourceToAxis: TO_AXIS,
    sourceToDetector: TO_DETECTOR,
    columns,
    rows: SLICES,
    pixelSize: [(pixel * TO_DETECTOR) / TO_AXIS, (interval * TO_DETECTOR) / TO_AXIS],
    centre: [(columns - 1) / 2 + 0.25, (SLICES - 1) / 2],
    startZ: 0,
    feedPerView: 0,
  }
  const profile = range(41).map((knot) => {
    const across = (knot - 20) / 18
    return [degrees(across * halfFan), 24 * (1 - Math.exp(-2 * across ** 2))] as const
  })
  const beam: Beam = {
    kVp: 120,
    anode: 'W',
    anodeAngle: 7,
    filters: [{ material: 'Al', mm: 7 }],
    bowtie: { material: 'Al', profile },
    detector: 'energy-integrating',
  }
  return {
    shapes: [],
    // Rows count towards the feet.
    tracer: (seen) => sliceTracer(() => range(SLICES).reverse().map(slice), seen),
    geometry,
    angles: evenAngles(1000),
    channels: [{ beam, photons, electronicNoise: 5 }],
  }
}
