import { range, smoothStep } from '../../base/numbers'
import { perAxis, type Vec3 } from '../../geometry/vector'
import type { DenoisingModel } from './model'

/** Where a model leaves the size open: the longest tile, for slices and for volumes. */
const LONGEST = { slices: 320, volumes: 96 }
const MAX_OVERLAP = 64
/** A network that halves its image four times needs lengths that allow it. */
const MULTIPLE = 16

/** One tile along one axis: the voxel that each of its places reads, and that place's share in the result. */
interface Stretch {
  readonly voxels: readonly number[]
  readonly shares: readonly number[]
}

const roundedUp = (length: number) => MULTIPLE * Math.ceil(length / MULTIPLE)

function mirrored(at: number, count: number): number {
  const folded = at % (2 * count)
  return folded < count ? folded : 2 * count - 1 - folded
}

/** Neighbours fade into each other across the middle half of their overlap, so no tile's own border is used. */
function stretches(count: number, fixed: number | undefined, longest: number): Stretch[] {
  const overlap = Math.min(Math.floor((fixed ?? longest) / 3), MAX_OVERLAP)
  const tiles = Math.max(Math.ceil((count - overlap) / ((fixed ?? longest) - overlap)), 1)
  const length = fixed ?? roundedUp((count - overlap) / tiles + overlap)
  const fade = (depth: number) => (overlap === 0 ? 1 : smoothStep((2 * (depth + 0.5)) / overlap - 0.5))
  return range(tiles).map((tile) => {
    const first = tile * (length - overlap)
    const share = (at: number) => (tile > 0 ? fade(at) : 1) * (tile < tiles - 1 ? fade(length - 1 - at) : 1)
    return {
      voxels: range(length).map((at) => mirrored(first + at, count)),
      shares: range(length).map((at) => (first + at < count ? share(at) : 0)),
    }
  })
}

/** Runs a model over a volume, indexed z, y, x, in overlapping tiles. It yields after each. */
export async function* overTiles(
  model: DenoisingModel,
  values: Float32Array,
  size: Vec3,
): AsyncGenerator<{ done: number; total: number }, Float32Array> {
  const longest = model.fixedSize[2] === 1 ? LONGEST.slices : LONGEST.volumes
  const [alongX, alongY, alongZ] = range(3).map((axis) => stretches(size[axis], model.fixedSize[axis], longest))
  const tiles = alongZ.flatMap((z) => alongY.flatMap((y) => alongX.map((x) => [x, y, z])))
  const result = new Float32Array(values.length)

  for (const [index, tile] of tiles.entries()) {
    const [x, y, z] = tile
    const rows = z.voxels.flatMap((slice, k) =>
      y.voxels.map((row, j) => ({ first: (slice * size[1] + row) * size[0], share: z.shares[k] * y.shares[j] })),
    )
    const width = x.voxels.length
    const block = new Float32Array(rows.length * width)
    rows.forEach(({ first }, row) => x.voxels.forEach((at, i) => (block[row * width + i] = values[first + at])))
    const denoised = await model.run(
      block,
      perAxis((axis) => tile[axis].voxels.length),
    )
    rows.forEach(({ first, share }, row) =>
      x.voxels.forEach((at, i) => (result[first + at] += share * x.shares[i] * denoised[row * width + i])),
    )
    yield { done: index + 1, total: tiles.length }
  }
  return result
}
