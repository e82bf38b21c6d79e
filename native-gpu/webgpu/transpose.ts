import type { Kernel } from './kernels'
import type { Queue, Span } from './queue'

const TILE = 16

/** A workgroup turns one tile in its own memory, so that it both reads and writes runs of neighbours. */
const TRANSPOSE: Kernel = {
  workgroup: 'filter',
  cooperative: true,
  buffers: [{ name: 'source' }, { name: 'sink', writable: true }],
  code: /* wgsl */ `
    struct Parameters { matrices: u32, height: u32, width: u32, sourceOffset: u32, sinkOffset: u32 }

    const TILE = ${TILE}u;
    // The spare column spreads a column of the tile over the memory's banks.
    var<workgroup> tile: array<array<f32, ${TILE + 1}>, ${TILE}>;

    fn run(group: u32, lane: u32) {
      let tiles = (vec2u(p.width, p.height) + TILE - 1u) / TILE;
      let matrix = group / (tiles.x * tiles.y);
      if (matrix >= p.matrices) { return; }
      let start = matrix * p.width * p.height;
      let corner = vec2u(group % tiles.x, group / tiles.x % tiles.y) * TILE;
      for (var i = lane; i < TILE * TILE; i += WORKGROUP) {
        let at = corner + vec2u(i % TILE, i / TILE);
        if (at.x < p.width && at.y < p.height) {
          tile[i / TILE][i % TILE] = source[p.sourceOffset + start + at.y * p.width + at.x];
        }
      }
      workgroupBarrier();
      for (var i = lane; i < TILE * TILE; i += WORKGROUP) {
        let at = corner + vec2u(i / TILE, i % TILE);
        if (at.x < p.width && at.y < p.height) {
          sink[p.sinkOffset + start + at.x * p.height + at.y] = tile[i % TILE][i / TILE];
        }
      }
    }`,
}

/** Copies a run of matrices, each of `height` lines of `width`, with their two axes swapped. */
export function transpose(queue: Queue, source: Span, sink: Omit<Span, 'count'>, height: number, width: number): void {
  if (height === 1 || width === 1) return queue.copy(source, sink.buffer, sink.offset)
  const matrices = source.count / (height * width)
  queue.dispatch(queue.kernels.get(TRANSPOSE), {
    buffers: [source.buffer, sink.buffer],
    parameters: Uint32Array.of(matrices, height, width, source.offset, sink.offset),
    threads: matrices * Math.ceil(height / TILE) * Math.ceil(width / TILE),
    operations: 16 * source.count,
  })
}
