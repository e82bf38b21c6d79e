import type { Reduction } from '../../../core/device/backend'
import type { Program } from '../../../core/device/formula/program'
import type { Shape } from '../../../core/geometry/grid'
import type { ChunkedArray } from '../chunked-array'
import { unrolled, type Kernel, type StorageBinding } from '../kernels'
import { REDUCERS } from './fold'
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
interface Piece {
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

export function parametersOf(task: Task, piece: Piece): Uint32Array {
  const { scalars, tables } = task.operands
  const { chunkFirstPlane, chunkLength, first, count, threads, windowStarts } = piece
  const words = new Uint32Array(HEADER_WORDS + 4 * listLength(task))
  words.set([chunkFirstPlane, chunkLength - 1, first, count, threads, Number(chunkFirstPlane + first > 0)])
  new Float32Array(words.buffer).set(scalars, HEADER_WORDS)
  words.set([...tables.map((table) => table.length - 1), ...windowStarts], HEADER_WORDS + scalars.length)
  return words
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

/** The program for one element, with its first outputs stored in the targets. */
function elementCode(task: Task): string {
  const places = addressing(task)
  return /* wgsl */ `
    let at = p.first + i;
    ${statementsOf(task.program, places)}
    ${unrolled(task.operands.targets.length, (k) => `${places.target(k)} = ${nameOf(task.program.outputs[k])};`)}`
}

/** One thread for each element. */
export function evaluationKernel(task: Task): Kernel {
  const code = /* wgsl */ `
    ${parameterStruct(task)}
    fn run(i: u32) {
      if (i >= p.count) { return; }
      ${elementCode(task)}
    }`
  return { workgroup: 'formula', buffers: bindingsOf(task), code }
}

/** Reduces the outputs that have no target. Each thread strides through the piece, and goes on in the next piece. */
export function reductionKernel(task: Task, reduction: Reduction): Kernel {
  const outputs = task.program.outputs.slice(task.operands.targets.length)
  const stored = (k: number) => `partials[${k}u * p.threads + thread]`
  const code = /* wgsl */ `
    ${parameterStruct(task)}
    ${REDUCERS[reduction]}
    fn run(thread: u32) {
      if (thread >= p.threads) { return; }
      ${unrolled(outputs.length, (k) => `var partial${k} = select(nothing(), ${stored(k)}, p.continues != 0u);`)}
      for (var i = thread; i < p.count; i += p.threads) {
        ${elementCode(task)}
        ${unrolled(outputs.length, (k) => `partial${k} = including(partial${k}, ${nameOf(outputs[k])});`)}
      }
      ${unrolled(outputs.length, (k) => `${stored(k)} = partial${k};`)}
    }`
  const partials = { name: 'partials', writable: true, element: 'vec2f' }
  return { workgroup: 'formula', buffers: [...bindingsOf(task), partials], code }
}
