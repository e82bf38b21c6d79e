import { batches, range } from '../../../core/base/numbers'
import type { Stack } from '../../../core/data/review/source'
import type { Placement } from '../../../core/geometry/grid'

/** One map of a finished job. */
export interface VolumeName extends Placement {
  readonly job: string
  readonly map: number
  /** Its activity comes as body-weight SUV. */
  readonly suv?: boolean
}

export type FetchSlices = (volume: VolumeName, slices: number[]) => Promise<Float32Array>

const BYTES_AT_ONCE = 2 ** 23

/** Every `stride`th slice, coarse to fine, so that a plane across them is whole at once and then sharpens. */
function loadingOrder(count: number, stride: number): number[] {
  const coarseness = (step: number) => (step === 0 ? count : step & -step)
  return range(Math.ceil(count / stride))
    .sort((a, b) => coarseness(b) - coarseness(a))
    .map((step) => step * stride)
}

/** The slices of a volume that have come so far. */
export class HeldVolume {
  readonly sliceBytes: number
  /** Ends when `fill` has all that it wants, or has failed. */
  filled: Promise<void> = Promise.resolve()
  private readonly held = new Map<number, Float32Array>()
  private readonly coming = new Map<number, Promise<void>>()
  private wanted = new Set<number>()

  constructor(
    private readonly name: VolumeName,
    private readonly fetchSlices: FetchSlices,
  ) {
    this.sliceBytes = 4 * name.grid.size[0] * name.grid.size[1]
  }

  get bytes(): number {
    return this.held.size * this.sliceBytes
  }

  /** How much of what `fill` wants has come, from 0 to 1. */
  get progress(): number {
    return this.wanted.size > 0 ? [...this.wanted].filter((slice) => this.held.has(slice)).length / this.wanted.size : 1
  }

  /** The nearest slice that has come stands in for one that has not. At least one must be there. */
  get stack(): Stack {
    const there = [...this.held].sort(([a], [b]) => a - b)
    let at = 0
    const slices = range(this.name.grid.size[2]).map((z) => {
      while (at + 1 < there.length && there[at + 1][0] - z < z - there[at][0]) at++
      return there[at][1]
    })
    return { ...this.name, slices }
  }

  has(slices: readonly number[]): boolean {
    return slices.every((slice) => this.held.has(slice))
  }

  async fetch(slices: readonly number[]): Promise<void> {
    for (const batch of this.batchesOf(slices)) {
      const missing = batch.filter((slice) => !this.held.has(slice) && !this.coming.has(slice))
      if (missing.length > 0) this.request(missing)
      await Promise.all(batch.map((slice) => this.coming.get(slice)))
    }
  }

  /** Fetches all the slices, or as many as fit in `bytes`, evenly spread. It takes the place of any earlier call. */
  fill(bytes: number, onProgress: () => void): void {
    const count = this.name.grid.size[2]
    const wanted = new Set(bytes > 0 ? loadingOrder(count, Math.ceil((count * this.sliceBytes) / bytes)) : [])
    this.wanted = wanted
    this.filled = (async () => {
      for (const batch of this.batchesOf([...wanted].filter((slice) => !this.held.has(slice)))) {
        if (this.wanted !== wanted) return this.filled
        await this.fetch(batch)
        onProgress()
      }
    })()
  }

  /** Lets go of the oldest slices that `fill` does not want, until no more than `bytes` of them are left. */
  trim(bytes: number): void {
    const extras = [...this.held.keys()].filter((slice) => !this.wanted.has(slice))
    const surplus = Math.ceil(extras.length - bytes / this.sliceBytes)
    for (const slice of extras.slice(0, Math.max(surplus, 0))) this.held.delete(slice)
  }

  private batchesOf(slices: readonly number[]) {
    return batches(slices, Math.min(Math.ceil(BYTES_AT_ONCE / this.sliceBytes), 1024))
  }

  private request(slices: number[]): void {
    const area = this.sliceBytes / 4
    const arrival = this.fetchSlices(this.name, slices)
      .then((values) => {
        if (values.length !== slices.length * area) throw new Error('The result’s voxels arrived incomplete.')
        // Copies, so that one slice does not keep a whole batch in memory.
        slices.forEach((slice, at) => this.held.set(slice, values.slice(at * area, (at + 1) * area)))
      })
      .finally(() => slices.forEach((slice) => this.coming.delete(slice)))
    for (const slice of slices) this.coming.set(slice, arrival)
  }
}
