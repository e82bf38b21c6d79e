import type { Reduction, Shape } from '../../../core/device/backend'
import type { Program } from '../../../core/formula/program'
import type { ChunkedArray } from '../chunked-array'
import { unrolled, type Kernel, type StorageBinding } from '../kernels'
import type { Layout, Operands, Window } from './layout'
import { nameOf, statementsOf, type Inputs } from './statements'

/** A program with everything it is applied to. */
export interface Task {
  readonly program: Program
  readonly shape: Shape
  readonly operands: Operands
  readonly layout: Layout
}

/** The elements of one dispatch, which lie in one chunk. */
export interface Piece {
  readonly chunkFirstPlane: number
  readonly chunkLength: number
  /** Within the chunk. */
  readonly first: number
  readonly count: number
  readonly threads: number
  /** Where each of the layout's windows starts in the scratch buffer. */
  readonly windowStarts: readonly number[]
}

const HEADER_WORDS = 8

const listLength = ({ operands, layout }: Task) =>
  Math.max(1, Math.ceil((operands.scalars.length + operands.tables.length + layout.windows.length) / 4))

/** `list` holds the scalars' bits, the last index of each table, and the start of each window. */
const parameterStruct = (task: Task) => /* wgsl */ `
  struct Parameters {
    chunkFirstPlane: u32, chunkLast: u32, first: u32, count: u32, threads: u32, continues: u32, zero: u32,
    list: array<vec4u, ${listLength(task)}>,
  }`

export function parametersOf(task: Task, piece: Piece): ArrayBuffer {
  const { scalars, tables } = task.operands
  const { chunkFirstPlane, chunkLength, first, count, threads, windowStarts } = piece
  const words = new Uint32Array(HEADER_WORDS + 4 * listLength(task))
  words.set([chunkFirstPlane, chunkLength - 1, first, count, threads, Number(chunkFirstPlane + first > 0)])
  new Float32Array(words.buffer).set(scalars, HEADER_WORDS)
  words.set([...tables.map((table) => table.length - 1), ...windowStarts], HEADER_WORDS + scalars.length)
  return words.buffer
}

/** Expressions for the element that is number `i` of its piece and number `at` of its chunk. */
function addressing({ shape, operands, layout }: Task): Inputs & { target(output: number): string } {
  const { arrays, tables, targets, scalars } = operands
  const listed = (index: number) => `p.list[${index >> 2}][${index & 3}]`

  function entry(array: ChunkedArray, role: Window['role'], inBinding: string, inWindow: string, shift = 0): string {
    if (layout.bound.includes(array)) return `bound${layout.bound.indexOf(array)}[${inBinding}]`
    const index = layout.windows.findIndex(
      (window) => window.array === array && window.role === role && window.low <= shift && shift <= window.high,
    )
    const start = listed(scalars.length + tables.length + index)
    return `scratch[${start} + ${inWindow} + ${shift - layout.windows[index].low}u]`
  }

  return {
    scalar: (slot) => `bitcast<f32>(${listed(slot)})`,
    coordinate: (axis) =>
      [
        `f32(p.chunkFirstPlane + at / ${shape[1] * shape[2]}u)`,
        `f32(at / ${shape[2]}u % ${shape[1]}u)`,
        `f32(at % ${shape[2]}u)`,
      ][axis],
    element(slot, shift) {
      const shifted = shift === 0 ? 'at' : `min(at ${shift < 0 ? '-' : '+'} ${Math.abs(shift)}u, p.chunkLast)`
      return entry(arrays[slot], 'input', shifted, 'i', shift)
    },
    lookup(slot, index) {
      const clamped = `min(u32(clamp(${index}, 0.0, 1e9)), ${listed(scalars.length + slot)})`
      return entry(tables[slot], 'table', clamped, clamped)
    },
    target: (output) => entry(targets[output], 'target', 'at', 'i'),
  }
}

function bindingsOf({ operands, layout }: Task): StorageBinding[] {
  const bound = layout.bound.map((array, i) => ({ name: `bound${i}`, writable: operands.targets.includes(array) }))
  return layout.windows.length === 0 ? bound : [...bound, { name: 'scratch', writable: true }]
}

/** One thread for each element. */
export function evaluationKernel(task: Task): Kernel {
  const { outputs } = task.program
  const places = addressing(task)
  const code = /* wgsl */ `
    ${parameterStruct(task)}
    fn run(i: u32) {
      if (i >= p.count) { return; }
      let at = p.first + i;
      ${statementsOf(task.program, places)}
      ${unrolled(outputs.length, (k) => `${places.target(k)} = ${nameOf(outputs[k])};`)}
    }`
  return { family: 'formula', buffers: bindingsOf(task), code }
}

/** A partial result is a pair of floats, to be added on the host. */
const REDUCERS: Record<Reduction, string> = {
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
    }`,
  max: /* wgsl */ `
    // Minus infinity, which WGSL allows only at run time.
    fn nothing() -> vec2f { return vec2f(bitcast<f32>(0xff800000u ^ p.zero), 0.0); }

    fn including(partial: vec2f, term: f32) -> vec2f { return vec2f(max(partial.x, term), 0.0); }`,
}

/** Each thread strides through the piece, and carries its partial results on to the next piece. */
export function reductionKernel(task: Task, reduction: Reduction): Kernel {
  const { outputs } = task.program
  const stored = (k: number) => `partials[${k}u * p.threads + thread]`
  const code = /* wgsl */ `
    ${parameterStruct(task)}
    ${REDUCERS[reduction]}
    fn run(thread: u32) {
      if (thread >= p.threads) { return; }
      ${unrolled(outputs.length, (k) => `var partial${k} = select(nothing(), ${stored(k)}, p.continues != 0u);`)}
      for (var i = thread; i < p.count; i += p.threads) {
        let at = p.first + i;
        ${statementsOf(task.program, addressing(task))}
        ${unrolled(outputs.length, (k) => `partial${k} = including(partial${k}, ${nameOf(outputs[k])});`)}
      }
      ${unrolled(outputs.length, (k) => `${stored(k)} = partial${k};`)}
    }`
  const partials = { name: 'partials', writable: true, element: 'vec2f' }
  return { family: 'formula', buffers: [...bindingsOf(task), partials], code }
}

/** Folds each output's partial results into `kept`, so that little is read back. */
export const foldingKernel = (reduction: Reduction): Kernel => ({
  family: 'formula',
  buffers: [
    { name: 'partials', element: 'vec2f' },
    { name: 'folded', writable: true, element: 'vec2f' },
  ],
  code: /* wgsl */ `
    struct Parameters { outputs: u32, threads: u32, kept: u32, zero: u32 }
    ${REDUCERS[reduction]}
    fn run(thread: u32) {
      if (thread >= p.outputs * p.kept) { return; }
      var total = nothing();
      for (var i = thread % p.kept; i < p.threads; i += p.kept) {
        let partial = partials[thread / p.kept * p.threads + i];
        total = including(total, partial.x);
        ${reduction === 'sum' ? 'total = including(total, partial.y);' : ''}
      }
      folded[thread] = total;
    }`,
})
