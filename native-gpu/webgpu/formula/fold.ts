import type { Reduction } from '../../../core/device/backend'
import type { Kernel } from '../kernels'
import type { Queue } from '../queue'

/** A partial result is a pair of floats: a value, and what rounding has taken from it. `p.zero` must be 0. */
export const REDUCERS: Record<Reduction, string> = {
  sum: /* wgsl */ `
    fn nothing() -> vec2f { return vec2f(); }

    // Hides a value from compilers that would simplify (a + b) - a to b, as Metal's does.
    fn opaque(value: f32) -> f32 { return bitcast<f32>(bitcast<u32>(value) ^ p.zero); }

    // Knuth's two-sum: the rounded sum, and exactly what the rounding lost.
    fn twoSum(a: f32, b: f32) -> vec2f {
      let total = opaque(a + b);
      let ofB = opaque(total - a);
      let lost = opaque(a - opaque(total - ofB)) + opaque(b - ofB);
      return vec2f(total, select(0.0, lost, abs(total) < 3e38));
    }

    fn including(partial: vec2f, term: f32) -> vec2f {
      let added = twoSum(partial.x, opaque(term));
      return twoSum(added.x, opaque(added.y + partial.y));
    }

    fn joined(one: vec2f, other: vec2f) -> vec2f { return including(including(one, other.x), other.y); }`,
  max: /* wgsl */ `
    // Minus infinity, which WGSL allows only at run time.
    fn nothing() -> vec2f { return vec2f(bitcast<f32>(0xff800000u ^ p.zero), 0.0); }

    fn including(partial: vec2f, term: f32) -> vec2f { return vec2f(max(partial.x, term), 0.0); }

    fn joined(one: vec2f, other: vec2f) -> vec2f { return including(one, other.x); }`,
}

/** It sets the order of a sum, so it is no part of the trial of workgroup sizes. */
export const FOLD_LANES = 256

/** A workgroup for each output. */
const foldingKernel = (reduction: Reduction): Kernel => ({
  workgroup: FOLD_LANES,
  cooperative: true,
  buffers: [
    { name: 'partials', element: 'vec2f' },
    { name: 'totals', writable: true, element: 'vec2f' },
  ],
  code: /* wgsl */ `
    struct Parameters { threads: u32, continues: u32, zero: u32 }
    ${REDUCERS[reduction]}
    var<workgroup> lanes: array<vec2f, WORKGROUP>;

    fn run(output: u32, lane: u32) {
      var own = select(nothing(), totals[output], lane == 0u && p.continues != 0u);
      for (var i = lane; i < p.threads; i += WORKGROUP) { own = joined(own, partials[output * p.threads + i]); }
      for (var apart = WORKGROUP / 2u; apart > 0u; apart /= 2u) {
        if (lane >= apart && lane < 2u * apart) { lanes[lane] = own; }
        workgroupBarrier();
        if (lane < apart) { own = joined(own, lanes[lane + apart]); }
      }
      if (lane == 0u) { totals[output] = own; }
    }`,
})

/** What the threads of a reduction leave: a pair for each of them, output after output. */
export interface Partials {
  readonly reduction: Reduction
  readonly buffer: GPUBuffer
  readonly threads: number
  readonly outputs: number
}

/** Leaves one pair for each output in `totals`. If it `continues`, they include what was there. */
export function fold(queue: Queue, partials: Partials, totals: GPUBuffer, continues: boolean): void {
  const { reduction, buffer, threads, outputs } = partials
  queue.dispatch(queue.kernels.get(foldingKernel(reduction)), {
    buffers: [buffer, totals],
    parameters: Uint32Array.of(threads, Number(continues), 0),
    threads: outputs,
    operations: 40 * threads * outputs,
  })
}
