import { InputError } from '../../base/errors'
import type { Part, Recipe } from '../../data/job'
import type { ResultMap } from '../../data/result/result'
import type { Chunk } from '../../device/chunks'
import { positionOf } from '../../geometry/grid'
import type { Method } from '../../methods/shared/method'

/** A part's run of a result's slices. Runs differ in length by at most one, and none is empty. */
export function slicesOfPart(slices: number, { index, count }: Part = { index: 1, count: 1 }): Chunk {
  if (count > slices)
    throw new InputError(`This job cannot be divided into ${count} parts, which is more than its slices: ${slices}.`)
  const [first, end] = [index - 1, index].map((parts) => Math.floor((parts * slices) / count))
  return { first, count: end - first }
}

/** The slices that two runs have in common, if any. */
export function sharedSlices(a: Chunk, b: Chunk): Chunk | undefined {
  const first = Math.max(a.first, b.first)
  const count = Math.min(a.first + a.count, b.first + b.count) - first
  return count > 0 ? { first, count } : undefined
}

export function cutOut(map: ResultMap, { first, count }: Chunk): ResultMap {
  const [nx, ny] = map.grid.size
  const centre = positionOf(map, [(nx - 1) / 2, (ny - 1) / 2, first + (count - 1) / 2])
  const values = map.values.subarray(first * nx * ny, (first + count) * nx * ny)
  return { ...map, grid: { ...map.grid, size: [nx, ny, count], centre }, values }
}

export const indivisible = (cause: string, otherwise = ''): InputError =>
  new InputError(`This job cannot be divided into parts: ${cause}. Run it whole${otherwise}.`)

/** Refuses a job on raw CT data whose parts would not equal the whole. */
export function checkDivisible({ name, iterative, settings }: Method, given: Recipe['settings'] = {}): void {
  if (iterative || 'iterations' in settings)
    throw indivisible(
      `${name} is iterative, and solves for all slices together`,
      ', or use an analytic method such as fbp',
    )
  if (given.denoise)
    throw indivisible('learned denoising measures the noise in all slices together', ', or turn denoise off')
}
