import { InputError } from '../../../core/base/errors'
import { sum } from '../../../core/base/numbers'
import type { Program, Step } from '../../../core/device/formula/program'
import type { ChunkedArray } from '../chunked-array'
import { MAX_BUFFER_ELEMENTS } from '../limits'

export interface Operands {
  readonly arrays: readonly ChunkedArray[]
  readonly tables: readonly ChunkedArray[]
  readonly targets: readonly ChunkedArray[]
  readonly scalars: readonly number[]
}

/** A part of the scratch buffer that stands in for an array while one piece of it is computed. */
export interface Window {
  readonly array: ChunkedArray
  readonly role: 'input' | 'table' | 'target'
  /** The least and greatest shift at which it is read: its halo. */
  readonly low: number
  readonly high: number
}

/** How a kernel reaches its arrays: through bindings of their own where it can, else through windows. */
export interface Layout {
  readonly bound: readonly ChunkedArray[]
  readonly windows: readonly Window[]
  /** The most elements in a piece whose windows fit the scratch buffer. */
  readonly maxElements: number
}

/** The nodes that are computed, each with the number of times for one element. */
export function computedNodes(steps: readonly Step[], times = 1): { id: number; times: number }[] {
  return steps.flatMap((step) =>
    typeof step === 'number' ? { id: step, times } : computedNodes(step.body, times * step.count),
  )
}

export const windowLength = ({ array, role, low, high }: Window, elements: number): number =>
  role === 'table' ? array.length : elements + high - low

/** One window for each array that is used, and for each shift at which it is read. */
function accesses(program: Program, { arrays, tables, targets }: Operands): Window[] {
  const found: Window[] = []
  const note = (array: ChunkedArray, role: Window['role'], shift = 0) => {
    if (found.some((other) => other.array === array && other.role === role && other.low === shift)) return
    found.push({ array, role, low: shift, high: shift })
  }
  for (const target of targets) note(target, 'target')
  for (const { id } of computedNodes(program.steps)) {
    const node = program.nodes[id]
    if (node.op === 'element') note(arrays[node.slot], 'input', node.shift)
    if (node.op === 'lookup') note(tables[node.slot], 'table')
  }
  return found
}

function mergeShifts(windows: readonly Window[]): Window[] {
  const merged: Window[] = []
  for (const window of windows) {
    const index = merged.findIndex(({ array, role }) => array === window.array && role === window.role)
    if (index < 0) merged.push(window)
    else {
      const { low, high } = merged[index]
      merged[index] = { ...window, low: Math.min(low, window.low), high: Math.max(high, window.high) }
    }
  }
  return merged
}

export function planLayout(program: Program, operands: Operands, bindings: number, scratchElements: number): Layout {
  const all = accesses(program, operands)
  const crossesSeams = ({ array, role, low }: Window) => array.chunks.length > 1 && (role === 'table' || low !== 0)
  const unbindable = new Set(all.filter(crossesSeams).map(({ array }) => array))
  const bindable = [...new Set(all.map(({ array }) => array))].filter((array) => !unbindable.has(array))
  if (unbindable.size === 0 && bindable.length <= bindings) {
    return { bound: bindable, windows: [], maxElements: Infinity }
  }

  const bound = bindable.slice(0, bindings - 1)
  const separate = all.filter(({ array }) => !bound.includes(array))
  const tableElements = sum(separate.map((window) => windowLength(window, 0)))
  const room = Math.min(scratchElements, MAX_BUFFER_ELEMENTS - tableElements)
  if (room <= 0) throw new InputError('This job needs tables that are too large for a graphics card. Choose the CPU.')

  // Halos save copies, unless they are so deep that they leave little room.
  const merged = mergeShifts(separate)
  const haloOf = (windows: Window[]) => sum(windows.map(({ low, high }) => high - low))
  const windows = haloOf(merged) <= room / 2 ? merged : separate
  const moving = windows.filter(({ role }) => role !== 'table').length
  return { bound, windows, maxElements: moving === 0 ? Infinity : (room - haloOf(windows)) / moving }
}
