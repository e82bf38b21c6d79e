import { innerProduct } from '../../core/base/numerics/matrix'
import { evenAngles } from '../../core/data/phantoms/simulate'
import type { Device } from '../../core/device/device'
import { fieldRadius } from '../../core/geometry/field-of-view'
import { posesOf, type Geometry } from '../../core/geometry/geometry'
import type { Grid } from '../../core/geometry/grid'
import { planProjection } from '../../core/geometry/projection-plan'
import { scanner } from '../support/scans'
import { bestSeconds } from './measure'

/** A grid of 1 mm voxels that the detector just spans. */
export interface PairWork {
  readonly type: 'cone' | 'fan'
  readonly edge: number
  readonly slices: number
  readonly views: number
}

export const sizeText = ({ edge, slices, views }: PairWork) =>
  `${edge}${slices === edge ? '³' : slices === 1 ? '²' : `² x ${slices}`} from ${views} views`

export const geometryOf = ({ type, edge, slices }: PairWork): Geometry =>
  scanner({
    type,
    sourceToAxis: 4 * edge,
    sourceToDetector: 6 * edge,
    columns: edge,
    rows: slices,
    pixelSize: [1.5, 1.5],
  })

export const gridOf = ({ edge, slices }: PairWork): Grid => ({
  size: [edge, edge, slices],
  voxel: [1, 1, 1],
  centre: [0, 0, 0],
})

const sigmaOf = ({ edge }: PairWork) => edge / 10

/** A Gaussian ball, or for a fan a rod, with z fastest. No voxel is 0, so none is skipped as empty. */
export function blobIn(work: PairWork): Float32Array {
  const { type, edge, slices } = work
  const bell = (count: number) =>
    Float64Array.from({ length: count }, (_, at) => Math.exp(-(((at - (count - 1) / 2) / sigmaOf(work)) ** 2) / 2))
  const [across, along] = [bell(edge), type === 'cone' ? bell(slices) : bell(slices).fill(1)]
  const values = new Float32Array(edge * edge * slices)
  let at = 0
  for (const y of across) for (const x of across) for (const z of along) values[at++] = x * y * z
  return values
}

type Arrays = Record<'volume' | 'ahead' | 'behind', Float32Array>

/** The largest error of any ray as a share of the blob's deepest line integral, and how far the pair is from matched. */
export function accuracyOf(work: PairWork, arrays: Arrays, place: (column: number, row: number) => number) {
  const { volume, ahead, behind } = arrays
  const { columns, rows, centre, pixelSize, sourceToAxis, sourceToDetector } = geometryOf(work)
  const peak = sigmaOf(work) * Math.sqrt(2 * Math.PI)
  let error = 0
  for (let column = 0; column < columns; column++) {
    for (let row = 0; row < rows; row++) {
      const off = pixelSize[0] * Math.hypot(column - centre[0], work.type === 'cone' ? row - centre[1] : 0)
      const distance = (sourceToAxis * off) / Math.hypot(off, sourceToDetector)
      const exact = peak * Math.exp(-((distance / sigmaOf(work)) ** 2) / 2)
      for (let at = place(column, row); at < ahead.length; at += columns * rows)
        error = Math.max(error, Math.abs(ahead[at] - exact) / peak)
    }
  }
  return { error, mismatch: Math.abs(innerProduct(ahead, ahead) / innerProduct(volume, behind) - 1) }
}

/** Seconds in each direction, and the accuracy of what was timed. */
export async function timePair(device: Device, work: PairWork, runs = 3) {
  const geometry = geometryOf(work)
  const angles = evenAngles(work.views)
  // Voxels outside the field of view take no part, as in a reconstruction and as in LEAP.
  const radius = fieldRadius(geometry, angles)
  const projector = device.projector(planProjection(geometry, posesOf(geometry, angles), gridOf(work), radius))
  const values = blobIn(work)
  using volume = device.zeros(projector.volumeShape).write(values)
  using ahead = projector.forward(volume)
  using behind = projector.back(ahead)
  const arrays = { volume: values, ahead: await ahead.read(), behind: await behind.read() }
  const seconds = (project: () => unknown) => bestSeconds(async () => (project(), device.backend.finish()), runs)
  const back = await seconds(() => projector.back(ahead, behind))
  const forward = await seconds(() => projector.forward(volume, ahead))
  return { forward, back, ...accuracyOf(work, arrays, (column, row) => column * work.slices + row) }
}
