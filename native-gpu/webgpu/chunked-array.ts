import { InputError } from '../../core/base/errors'
import { lengthOf } from '../../core/device/backend'
import { planChunks, type Chunk } from '../../core/device/chunks'
import type { Shape } from '../../core/geometry/grid'
import type { Hardware } from './hardware'
import { MAX_BUFFER_ELEMENTS } from './limits'
import type { Span } from './queue'

export interface StoredChunk extends Chunk {
  readonly buffer: GPUBuffer
}

/** A run of planes within one chunk. `first` counts from the start of the array. */
export interface Batch extends Chunk, Pick<Span, 'buffer' | 'offset'> {}

/** An array cut along its slowest axis into buffers. Arrays of one shape are cut alike. */
export class ChunkedArray {
  readonly chunks: readonly StoredChunk[]
  readonly length: number
  /** Elements for each step along the slowest axis. */
  readonly plane: number

  constructor(
    { queue, pool }: Hardware,
    readonly shape: Shape,
  ) {
    this.length = lengthOf(shape)
    this.plane = shape[1] * shape[2]
    if (this.plane > MAX_BUFFER_ELEMENTS) {
      throw new InputError(`Planes of ${shape[1]} x ${shape[2]} are too large for a graphics card. Choose the CPU.`)
    }
    const cuts = this.length === 0 ? [] : planChunks(shape[0], queue.budget.bufferElements / this.plane)
    this.chunks = cuts.map((cut) => ({ ...cut, buffer: pool.zeros(cut.count * this.plane) }))
  }

  /** Where the elements from `offset` on are stored. `skipped` of them come before each span, or before the array. */
  spans(offset: number, count: number): (Span & { readonly skipped: number })[] {
    return this.chunks.flatMap(({ buffer, first, count: planes }) => {
      const start = Math.max(offset, first * this.plane)
      const end = Math.min(offset + count, (first + planes) * this.plane)
      if (start >= end) return []
      return { buffer, offset: start - first * this.plane, count: end - start, skipped: start - offset }
    })
  }

  batches(mostPlanes: number): Batch[] {
    return this.chunks.flatMap((chunk) =>
      planChunks(chunk.count, mostPlanes).map(({ first, count }) => ({
        buffer: chunk.buffer,
        offset: first * this.plane,
        first: chunk.first + first,
        count,
      })),
    )
  }
}
