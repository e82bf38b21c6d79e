import type { ChunkedArray } from './chunked-array'
import { unrolled, type Kernel } from './kernels'
import type { Hardware } from './pool'

/** A thread makes this many vectors of four neighbouring columns. */
const VECTORS = 4
const TILE = 4 * VECTORS

/**
 * A direct convolution, tiled in registers: the taps slide past the tile, so five loads feed 64 multiply-adds. Unlike
 * an FFT in workgroup memory, it has no largest width.
 */
const FILTER: Kernel = {
  buffers: [{ name: 'taps', element: 'vec4f' }, { name: 'original' }, { name: 'filtered', writable: true }],
  code: /* wgsl */ `
    struct Parameters { views: u32, columns: u32, rows: u32, tiles: u32, offset: u32 }

    fn fourFrom(line: u32, first: u32) -> vec4f {
      let columns = first + vec4u(0, 1, 2, 3);
      let at = line + min(columns, vec4u(p.columns - 1u)) * p.rows;
      let values = vec4f(original[at.x], original[at.y], original[at.z], original[at.w]);
      return select(vec4f(), values, columns < vec4u(p.columns));
    }

    fn response(values: vec4f, before: vec4f, here: vec4f) -> vec4f {
      return values.x * here + values.y * vec4f(before.w, here.xyz)
        + values.z * vec4f(before.zw, here.xy) + values.w * vec4f(before.yzw, here.x);
    }

    fn store(line: u32, first: u32, values: vec4f) {
      ${unrolled(4, (i) => `if (first + ${i}u < p.columns) { filtered[line + (first + ${i}u) * p.rows] = values[${i}]; }`)}
    }

    fn run(thread: u32) {
      let view = thread / (p.rows * p.tiles);
      if (view >= p.views) { return; }
      let tile = thread / p.rows % p.tiles;
      let line = view * p.columns * p.rows + thread % p.rows;
      var tap = (p.tiles + tile) * ${VECTORS}u;
      ${unrolled(VECTORS, (i) => `var sum${i} = vec4f(); var taps${i + 1} = taps[tap + ${i}u];`)}
      for (var column = 0u; column < p.columns; column += 4u) {
        tap--;
        let taps0 = taps[tap];
        let values = fourFrom(line, column);
        ${unrolled(VECTORS, (i) => `sum${i} += response(values, taps${i}, taps${i + 1});`)}
        ${unrolled(VECTORS, (i) => `taps${VECTORS - i} = taps${VECTORS - i - 1};`)}
      }
      ${unrolled(VECTORS, (i) => `store(p.offset + line, tile * ${TILE}u + ${4 * i}u, sum${i});`)}
    }`,
}

export function filterColumns({ queue, pool }: Hardware, projections: ChunkedArray, taps: Float32Array): void {
  const { plane, shape } = projections
  const [, columns, rows] = shape
  const tiles = Math.ceil(columns / TILE)
  const middle = tiles * TILE
  const mirrored = Float32Array.from({ length: 2 * middle }, (_, i) => taps[Math.abs(i - middle)] ?? 0)
  const operationsPerView = 2 * plane * columns
  const kernel = queue.kernels.get(FILTER)
  pool.withScratch(mirrored.length, (tapBuffer) => {
    queue.write(tapBuffer, 0, mirrored)
    for (const { buffer, offset, count } of projections.batches(queue.budget.operations / operationsPerView)) {
      pool.withScratch(count * plane, (original) => {
        queue.copy({ buffer, offset, count: count * plane }, original, 0)
        queue.dispatch(kernel, {
          buffers: [tapBuffer, original, buffer],
          parameters: Uint32Array.of(count, columns, rows, tiles, offset, 0, 0, 0).buffer,
          threads: count * tiles * rows,
          operations: count * operationsPerView,
        })
      })
    }
  })
}
