import { clamp, range } from '../../core/base/numbers'
import { fourierTransform, powerOfTwoFrom } from '../../core/base/numerics/fourier'
import type { ChunkedArray } from './chunked-array'
import type { Hardware } from './hardware'
import type { Kernel } from './kernels'
import { transpose } from './transpose'

/** Padded to twice this, a block of complex numbers fills the 16 KiB that every card gives a workgroup. */
const LARGEST_BLOCK = 1024

function blocksOf(columns: number) {
  const block = clamp(powerOfTwoFrom(columns), 2, LARGEST_BLOCK)
  return { block, blocks: Math.ceil(columns / block) }
}

/**
 * A workgroup makes one block of columns of two lines, which are the real and imaginary parts of an FFT in its own
 * memory. It adds up what each block of the lines gives to its own, so there is no largest width. Spectra stay in
 * bit-reversed order, which the inverse transform undoes.
 */
const filterKernel = (block: number): Kernel => ({
  workgroup: 'filter',
  cooperative: true,
  buffers: [{ name: 'tables', element: 'vec2f' }, { name: 'original' }, { name: 'filtered', writable: true }],
  code: /* wgsl */ `
    struct Parameters { lines: u32, columns: u32, blocks: u32 }

    const BLOCK = ${block}u;
    var<workgroup> points: array<vec2f, ${2 * block}>;

    fn times(a: vec2f, b: vec2f) -> vec2f { return vec2f(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x); }

    fn stage(lane: u32, apart: u32, inverse: bool) {
      for (var i = lane; i < BLOCK; i += WORKGROUP) {
        let turn = i & (apart - 1u);
        let at = 2u * i - turn;
        let twiddle = tables[apart + turn];
        let a = points[at];
        let b = points[at + apart];
        let turned = select(b, times(b, vec2f(twiddle.x, -twiddle.y)), inverse);
        points[at] = a + turned;
        points[at + apart] = select(times(a - b, twiddle), a - turned, inverse);
      }
      workgroupBarrier();
    }

    fn run(group: u32, lane: u32) {
      let line = group / p.blocks * 2u;
      if (line >= p.lines) { return; }
      let own = group % p.blocks;
      // An odd line out is paired with itself.
      let starts = vec2u(line, min(line + 1u, p.lines - 1u)) * p.columns;
      for (var other = 0u; other < p.blocks; other++) {
        for (var i = lane; i < BLOCK; i += WORKGROUP) {
          let column = other * BLOCK + i;
          let at = starts + min(column, p.columns - 1u);
          points[i] = select(vec2f(), vec2f(original[at.x], original[at.y]), column < p.columns);
          points[i + BLOCK] = vec2f();
        }
        workgroupBarrier();
        for (var apart = BLOCK; apart > 0u; apart /= 2u) { stage(lane, apart, false); }
        let spectrum = (p.blocks + own - other) * 2u * BLOCK;
        for (var i = lane; i < 2u * BLOCK; i += WORKGROUP) { points[i] = times(points[i], tables[spectrum + i]); }
        workgroupBarrier();
        for (var apart = 1u; apart <= BLOCK; apart *= 2u) { stage(lane, apart, true); }
        for (var i = lane; i < BLOCK && own * BLOCK + i < p.columns; i += WORKGROUP) {
          let at = starts + own * BLOCK + i;
          var total = points[i];
          if (other > 0u) { total += vec2f(filtered[at.x], filtered[at.y]); }
          filtered[at.y] = total.y;
          filtered[at.x] = total.x;
        }
        workgroupBarrier();
      }
    }`,
})

/** Complex numbers: each stage's twiddles, then the taps' spectrum for each distance from one block to another. */
function tablesOf(taps: Float32Array): Float32Array {
  const { block, blocks } = blocksOf(taps.length)
  const length = 2 * block
  const tables = new Float32Array(2 * length * 2 * blocks)
  for (let apart = 1; apart <= block; apart *= 2) {
    for (const turn of range(apart)) {
      const angle = (-Math.PI * turn) / apart
      tables.set([Math.cos(angle), Math.sin(angle)], 2 * (apart + turn))
    }
  }
  const reversed = new Uint32Array(length)
  for (let k = 1; k < length; k++) reversed[k] = (reversed[k >> 1] >> 1) + (k % 2) * block
  for (let distance = 1 - blocks; distance < blocks; distance++) {
    const tapAt = (i: number) => taps[Math.abs(distance * block + (i < block ? i : i - length))] ?? 0
    const real = Float64Array.from({ length }, (_, i) => tapAt(i) / length)
    const imaginary = new Float64Array(length)
    fourierTransform({ real, imaginary }, length)
    reversed.forEach((k, i) => tables.set([real[k], imaginary[k]], 2 * ((blocks + distance) * length + i)))
  }
  return tables
}

export function filterColumns({ queue, pool, constants }: Hardware, projections: ChunkedArray, taps: Float32Array) {
  if (projections.length === 0) return
  const { plane, shape } = projections
  const [, columns, rows] = shape
  const { block, blocks } = blocksOf(columns)
  const operationsPerView = 24 * rows * blocks ** 2 * block * Math.log2(2 * block)
  const kernel = queue.kernels.get(filterKernel(block))
  const tables = constants.get(taps, tablesOf)
  for (const batch of projections.batches(queue.budget.operations / operationsPerView)) {
    const [lines, count] = [batch.count * rows, batch.count * plane]
    pool.withScratch(count, (original) =>
      pool.withScratch(count, (filtered) => {
        transpose(queue, { ...batch, count }, { buffer: original, offset: 0 }, columns, rows)
        queue.dispatch(kernel, {
          buffers: [tables, original, filtered],
          parameters: Uint32Array.of(lines, columns, blocks),
          threads: Math.ceil(lines / 2) * blocks,
          operations: batch.count * operationsPerView,
        })
        transpose(queue, { buffer: filtered, offset: 0, count }, batch, rows, columns)
      }),
    )
  }
}
