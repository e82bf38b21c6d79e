import { InputError } from '../../base/errors'
import { rounded } from '../../base/numbers'
import { voxelCount, type Grid } from '../../geometry/grid'
import { perAxis } from '../../geometry/vector'
import type { Voxels } from '../voxels'

/** The share of a job's memory for its arrays on the device. The rest is for what is on its way there and back. */
export const ARRAY_SHARE = 0.75

/** The device must have room for this many of an iterative method's images. All else can wait on the disk. */
const IMAGES_AT_ONCE = 3

/** The device has room for this many slabs: besides its slab it holds a batch of views. */
const SLABS_AT_ONCE = 4

export interface Limits {
  /** What the device holds at once. */
  readonly arrayBytes: number
  /** The most that it could hold, were more memory allowed. */
  readonly maxArrayBytes: number
}

/** The memory and the disk that a job may use. */
export interface MemoryBudget extends Limits {
  freeBytes(): number
  /** A place on the disk for a map. A resumed job skips the parts that it had filled. */
  setAside(length: number): {
    readonly values: Voxels
    fill(offset: number, make: () => Promise<Float32Array>): Promise<void>
  }
}

/** With no room of its own a job holds everything, and no array is longer than this. */
const UNMANAGED: Limits = { arrayBytes: IMAGES_AT_ONCE * 2 ** 32, maxArrayBytes: 0 }

const mebibytesFor = (arrayBytes: number): number => Math.ceil(arrayBytes / ARRAY_SHARE / 2 ** 20)

const allowance = ({ arrayBytes }: Limits) =>
  `the ${rounded(arrayBytes / ARRAY_SHARE / 2 ** 20, 5)} MiB of memory that this job can use`

export const gigabytes = (bytes: number) => `${rounded(bytes / 1e9, 3)} GB`

/** Says what would fit: more memory, or the same box in larger voxels. `bytesFor` is what the device must hold. */
export function memoryRefusal(limits: Limits, wanted: Grid, bytesFor: (grid: Grid) => number): string | undefined {
  const needed = bytesFor(wanted)
  if (needed <= limits.arrayBytes) return undefined
  const cures = needed <= limits.maxArrayBytes ? [`${mebibytesFor(needed)} MiB of memory`] : []
  for (let factor = 1.02; factor < Math.max(...wanted.size); factor *= 1.02) {
    const size = perAxis((axis) => Math.ceil(wanted.size[axis] / factor))
    const voxel = perAxis((axis) => rounded((wanted.voxel[axis] * wanted.size[axis]) / size[axis], 3))
    if (bytesFor({ ...wanted, size, voxel }) > limits.arrayBytes) continue
    cures.push(`${size.join(' x ')} voxels of ${voxel.join(' x ')} mm`)
    break
  }
  const cure = cures.length > 0 ? `It would fit with ${cures.join(', or with ')}.` : 'Use fewer voxels.'
  return `A grid of ${wanted.size.join(' x ')} voxels is too large for ${allowance(limits)}. ${cure}`
}

export const imageBytes = (grid: Grid): number => IMAGES_AT_ONCE * 4 * voxelCount(grid)

/** An analytic result of more than this many bytes is made in slabs of at most so many, and kept on the disk. */
export const slabBytes = ({ arrayBytes }: Limits): number => Math.min(arrayBytes / SLABS_AT_ONCE, 2 ** 29)

export const sliceBytes = ({ size }: Grid): number => SLABS_AT_ONCE * 4 * size[0] * size[1]

export function checkDisk(budget: MemoryBudget, bytes: number): void {
  if (bytes <= 0 || bytes <= budget.freeBytes()) return
  throw new InputError(
    `This job is too large for memory, so it needs about ${gigabytes(bytes)} of the disk that it saves to, which has ${gigabytes(budget.freeBytes())} free. Free some space, or use fewer or larger voxels.`,
  )
}

/** Refuses a part of a job whose images are of a size that the user's grid does not change. */
export function checkBudgetFor(part: string, budget: MemoryBudget | undefined, grid: Grid): void {
  const needed = imageBytes(grid)
  if (!budget || needed <= budget.arrayBytes) return
  const cure = needed <= budget.maxArrayBytes ? `Allow ${mebibytesFor(needed)} MiB` : 'Bin or crop the detector'
  throw new InputError(`${part} of this scan needs more than ${allowance(budget)}. ${cure}, or switch it off.`)
}

/** What a solver holds at least, besides its data. */
const FEWEST_IMAGES = 4

/** Refuses a job that holds whole images and `dataBytes`, if it cannot fit. It solves on `working(wanted)`. */
export function checkFits(
  budget: MemoryBudget | undefined,
  wanted: Grid,
  working: (wanted: Grid) => Grid,
  dataBytes = 0,
): void {
  const refusal = memoryRefusal(budget ?? UNMANAGED, wanted, (grid) =>
    Math.max(...[grid, working(grid)].map(imageBytes)),
  )
  if (refusal) throw new InputError(refusal)
  const bytes = dataBytes + FEWEST_IMAGES * 4 * voxelCount(working(wanted))
  if (budget && bytes > budget.arrayBytes) checkDisk(budget, bytes)
}
