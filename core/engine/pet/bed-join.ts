import { clamp, rounded } from '../../base/numbers'
import { averagedOnto } from '../../geometry/average-onto'
import {
  extentAlong,
  firstVoxel,
  PATIENT_AXES,
  slicesOf,
  voxelCount,
  type Grid,
  type Volume,
} from '../../geometry/grid'

/** Two beds may read this far apart where they overlap: their end slices have few counts, and the most scatter. */
const MAX_MISMATCH = 1.2

/** Joins beds as Σ w x / Σ w, where w is the inverse of a bed's variance, up to a factor that they share. */
export class BedJoin {
  private readonly sums: Float32Array
  private readonly weights: Float32Array

  constructor(private readonly grid: Grid) {
    this.sums = new Float32Array(voxelCount(grid))
    this.weights = new Float32Array(voxelCount(grid))
  }

  /** Returns a warning if the bed contradicts those before it, where they overlap. */
  add(image: Volume, weight: Float32Array): string | undefined {
    const { size, voxel } = this.grid
    const reach = extentAlong(image, PATIENT_AXES[2]) / 2
    const sliceAt = (offset: number) => (image.grid.centre[2] + offset - firstVoxel(this.grid)[2]) / voxel[2] + 0.5
    const [first, end] = [Math.floor(sliceAt(-reach)), Math.ceil(sliceAt(reach))].map((slice) =>
      clamp(slice, 0, size[2]),
    )
    if (first === end) return undefined
    const onto = { grid: slicesOf(this.grid, first, end - first), axes: PATIENT_AXES }
    const sums = averagedOnto({ ...image, values: image.values.map((value, at) => value * weight[at]) }, onto).values
    const weights = averagedOnto({ ...image, values: weight }, onto).values
    let [own, others] = [0, 0]
    for (let at = 0, to = first * size[0] * size[1]; at < sums.length; at++, to++) {
      // Each is weighted by the inverse of the variance of their difference.
      const both = weights[at] + this.weights[to] || 1
      own += (sums[at] * this.weights[to]) / both
      others += (this.sums[to] * weights[at]) / both
      this.sums[to] += sums[at]
      this.weights[to] += weights[at]
    }
    return Math.max(own, others) > MAX_MISMATCH * Math.max(Math.min(own, others), 0)
      ? `It reads ${rounded(own / others, 2)} times as much as its neighbour where they overlap. Check their "position", "start" and "duration", and their randoms and scatter.`
      : undefined
  }

  /** It is 0 where no bed reaches. */
  volume(): Volume {
    const values = this.sums.map((sum, at) => (this.weights[at] > 0 ? sum / this.weights[at] : 0))
    return { grid: this.grid, axes: PATIENT_AXES, values }
  }
}
