import { clamp, mean, range } from '../../../base/numbers'
import { WATER } from '../../../data/pet/map-values'
import { inPatient } from '../../../data/pet/placement'
import type { PetScan } from '../../../data/pet/scan'
import { averagedOnto } from '../../../geometry/average-onto'
import { firstVoxel, slicesOf, type Grid, type Volume } from '../../../geometry/grid'
import { scannerGrid } from '../../../geometry/pet/line-plan'
import { centralBinSize, type Scanner } from '../../../geometry/pet/scanner'
import { spanOf } from '../attenuation'

/** In radii beyond each end of the rings. From further out, a photon turns too far to stay in the energy window. */
const REACH = 0.6

/** A coarse voxel that attenuates this much may hold activity. */
const TISSUE = WATER / 5

/** What scatters, in the scanner's frame. Arrays are indexed z, y, x. */
export interface Body {
  readonly grid: Grid
  /** In 1/mm. */
  readonly attenuation: Float32Array
  /** The middle slices, which are those of the scanner. */
  readonly inner: Grid
}

const areaOf = ({ size }: Grid) => size[0] * size[1]

const slicesBeyond = ({ grid, inner }: Body) => (grid.size[2] - inner.size[2]) / 2

/** A view of the scanner's own slices. */
export function innerPart(body: Body, values: Float32Array): Float32Array {
  const margin = slicesBeyond(body) * areaOf(body.grid)
  return values.subarray(margin, values.length - margin)
}

/** A patient goes on where the attenuation image ends, so its end faces stand for all that lies beyond. */
export function bodyOf(scan: PetScan, coarse: Scanner, volume: Volume): Body {
  const [voxel, span] = [centralBinSize(coarse), spanOf(scan, volume)]
  const size = span.map(
    ({ middle, half }) => 2 * Math.ceil(Math.min(Math.abs(middle) + half, coarse.radius) / voxel) + 2,
  )
  const inner = scannerGrid(coarse, size, [voxel, voxel])
  const thickness = inner.voxel[2]
  const slices = inner.size[2] + 2 * Math.ceil((REACH * coarse.radius) / thickness)
  const grid = slicesOf(inner, (inner.size[2] - slices) / 2, slices)
  const sampled = (slice: Grid) => averagedOnto(volume, inPatient(slice, scan)).values
  const { middle, half } = span[2]
  const faces = [-1, 1].map((side) =>
    sampled({
      size: [size[0], size[1], 1],
      voxel: [voxel, voxel, 0.01],
      centre: [0, 0, middle + side * (half - 0.01)],
    }),
  )
  const attenuation = new Float32Array(areaOf(grid) * slices)
  for (const slice of range(slices)) {
    const offset = firstVoxel(grid)[2] + slice * thickness - middle
    const covered = Math.abs(offset) + thickness / 2 <= half
    attenuation.set(covered ? sampled(slicesOf(grid, slice, 1)) : faces[offset < 0 ? 0 : 1], slice * areaOf(grid))
  }
  return { grid, attenuation, inner }
}

/** On the inner grid: 1 in tissue and one voxel around it, else 0. The margin allows for blur and for movement. */
export function outlineOf(body: Body): Float32Array {
  const [nx, area] = [body.grid.size[0], areaOf(body.grid)]
  const outline = new Float32Array(body.attenuation.length)
  const around = [-area, 0, area].flatMap((z) => [-nx, -1, 0, 1, nx].map((step) => z + step))
  for (let at = area; at < outline.length - area; at++)
    if (body.attenuation[at] > TISSUE) for (const step of around) outline[at + step] = 1
  return innerPart(body, outline)
}

/** The activity that other beds show, on the body's grid. It is NaN where none of them reaches. */
export function activityAround(scan: PetScan, body: Body, neighbours: readonly Volume[]): Float32Array {
  const known = new Float32Array(body.attenuation.length).fill(NaN)
  const area = areaOf(body.grid)
  for (const neighbour of neighbours) {
    const { middle, half } = spanOf(scan, neighbour)[2]
    for (const slice of range(body.grid.size[2])) {
      const grid = slicesOf(body.grid, slice, 1)
      if (Math.abs(grid.centre[2] - middle) + grid.voxel[2] / 2 <= half)
        known.set(averagedOnto(neighbour, inPatient(grid, scan)).values, slice * area)
    }
  }
  return known
}

/** An image of the inner grid on the whole body. Beyond the rings it is `around`, or else repeats its ends within tissue. */
export function extendedActivity(body: Body, image: Float32Array, around: Float32Array): Float32Array {
  const { attenuation, grid, inner } = body
  const [area, beyond] = [areaOf(grid), slicesBeyond(body)]
  const activity = new Float32Array(attenuation.length)
  innerPart(body, activity).set(image)
  for (const outwards of [-1, 1]) {
    const last = beyond + (outwards < 0 ? 0 : inner.size[2] - 1)
    // Few lines cross the very last slice.
    const ends = range(Math.min(inner.size[2], 2)).map((step) => (last - outwards * step) * area)
    for (let at = 0; at < area; at++) {
      const [level, density] = [activity, attenuation].map((values) => mean(ends.map((first) => values[first + at])))
      for (let step = 1, to = last * area + at; step <= beyond; step++) {
        to += outwards * area
        const repeated = level * clamp(attenuation[to] / Math.max(density, TISSUE), 0, 1)
        activity[to] = Number.isNaN(around[to]) ? repeated : Math.max(around[to], 0)
      }
    }
  }
  return activity
}
