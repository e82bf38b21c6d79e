import { InputError } from '../../base/errors'
import { voxelCount } from '../../geometry/grid'
import { sampler } from '../../geometry/resample'
import { LIMITS } from '../limits'
import { describeSkipped, nameOf } from './file-address'
import type { Frame } from './frames'
import { rescale } from './rescale'
import { stackOf, type Stack, type StackedFrame } from './stack'
import type { StoredPixels } from './stored-pixels'

export type ReadPixels = (frame: Frame) => Promise<StoredPixels>

export interface Assembled {
  readonly stack: Stack
  readonly values: Float32Array
  /** A sentence for each file that could not be read. */
  readonly skipped: readonly string[]
}

function allocate({ grid, slices }: Stack): Float32Array {
  const advice = `${nameOf(slices[0].frame.file)} belongs to a series of ${grid.size.join(' x ')} voxels`
  if (!(voxelCount(grid) <= LIMITS.heldValues))
    throw new InputError(`${advice}, over the limit of 4 GiB. Open a part of it.`)
  try {
    return new Float32Array(voxelCount(grid))
  } catch {
    throw new InputError(`${advice}, which does not fit in memory. Close other programs, or open a part of it.`)
  }
}

/** Gives a function that writes a frame into one plane of the stack, shifted sideways to its place. */
function planeWriter({ grid, slices }: Stack, air: number) {
  const [width, height] = grid.size
  const { columns, rows } = slices[0].frame
  if (width === columns && height === rows) {
    return (pixels: StoredPixels, { frame }: StackedFrame, plane: Float32Array) =>
      rescale(pixels, frame.header, air, plane)
  }
  const values = new Float32Array(columns * rows)
  const sample = sampler({ grid: { ...grid, size: [columns, rows, 1] }, values }, air)
  return (pixels: StoredPixels, { frame, at: [left, top] }: StackedFrame, plane: Float32Array) => {
    rescale(pixels, frame.header, air, values)
    for (let y = 0; y < height; y++) for (let x = 0; x < width; x++) plane[y * width + x] = sample(x - left, y - top, 0)
  }
}

/** Streams the slices into the volume, holding two at most. Gives the frames that failed, each with its error. */
async function fill(stack: Stack, values: Float32Array, air: number, read: ReadPixels) {
  const area = stack.grid.size[0] * stack.grid.size[1]
  const planeAt = (z: number) => values.subarray(z * area, (z + 1) * area)
  const spare = [new Float32Array(area), new Float32Array(area)]
  const write = planeWriter(stack, air)
  const failed = new Map<Frame, unknown>()
  let below: { z: number; plane: Float32Array } | undefined
  for (const [i, slice] of stack.slices.entries()) {
    const z = slice.at[2]
    const plane = Number.isInteger(z) ? planeAt(z) : spare[i % 2]
    try {
      write(await read(slice.frame), slice, plane)
    } catch (error) {
      failed.set(slice.frame, error)
    }
    for (let between = Math.floor(below?.z ?? z) + 1; below && between < z; between++) {
      const [target, lower, share] = [planeAt(between), below.plane, (between - below.z) / (z - below.z)]
      for (let j = 0; j < area; j++) target[j] = lower[j] + share * (plane[j] - lower[j])
    }
    below = { z, plane }
  }
  return failed
}

/** Builds the volume. Frames that cannot be decoded are dropped, and the rest are placed again without them. */
export async function assemble(frames: readonly Frame[], air: number, read: ReadPixels): Promise<Assembled> {
  const skipped = new Set<string>()
  let values: Float32Array | undefined
  while (frames.length > 0) {
    const stack = stackOf(frames)
    if (values?.length !== voxelCount(stack.grid)) values = allocate(stack)
    const failed = await fill(stack, values, air, read)
    if (failed.size === 0) return { stack, values, skipped: [...skipped] }
    for (const [{ file }, error] of failed) skipped.add(describeSkipped(file, error))
    frames = frames.filter((frame) => !failed.has(frame))
  }
  throw new InputError(`No image of the series could be read. ${[...skipped][0]}`)
}
