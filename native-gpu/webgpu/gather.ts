import type { ChunkedArray } from './chunked-array'
import type { Hardware } from './hardware'
import type { Kernel } from './kernels'

const GATHER: Kernel = {
  workgroup: 'formula',
  buffers: [{ name: 'source' }, { name: 'sink', writable: true }],
  code: /* wgsl */ `
    struct Parameters { first: u32, stride: u32, count: u32, done: u32 }

    fn run(i: u32) {
      if (i < p.count) { sink[p.done + i] = source[p.first + i * p.stride]; }
    }`,
}

/** Reads elements that lie `stride` apart, such as a volume's slice. Only they leave the card. */
export function readStrided(
  { queue, pool }: Hardware,
  array: ChunkedArray,
  offset: number,
  count: number,
  stride: number,
) {
  return pool.withScratch(count, (gathered) => {
    for (const span of array.spans(offset, (count - 1) * stride + 1)) {
      const [done, end] = [span.skipped, span.skipped + span.count].map((elements) => Math.ceil(elements / stride))
      if (end === done) continue
      queue.dispatch(queue.kernels.get(GATHER), {
        buffers: [span.buffer, gathered],
        parameters: Uint32Array.of(span.offset + done * stride - span.skipped, stride, end - done, done),
        threads: end - done,
        operations: 16 * (end - done),
      })
    }
    return queue.read([{ buffer: gathered, offset: 0, count }])
  })
}
