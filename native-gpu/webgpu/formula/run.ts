import { clamp, range, sum } from '../../../core/base/numbers'
import { lengthOf, type Reduction } from '../../../core/device/backend'
import { planChunks } from '../../../core/device/chunks'
import type { ChunkedArray } from '../chunked-array'
import type { Hardware } from '../hardware'
import type { Kernel } from '../kernels'
import { MAX_STORAGE_BUFFERS } from '../limits'
import type { Queue } from '../queue'
import { fold, FOLD_LANES, type Partials } from './fold'
import { evaluationKernel, parametersOf, reductionKernel, type Task } from './kernel'
import { computedNodes, planLayout, windowLength, type Window } from './layout'

const MAX_REDUCING_THREADS = 2 ** 15
const TERMS_WORTH_A_THREAD = 16

/** Copies what the elements from `first` on will read into their window. What lies past the array is left as it is. */
function fill(queue: Queue, window: Window, scratch: GPUBuffer, start: number, first: number, count: number): void {
  const from = window.role === 'table' ? 0 : first + window.low
  for (const span of window.array.spans(from, windowLength(window, count))) {
    queue.copy(span, scratch, start + span.skipped)
  }
}

/** Runs the kernel on every piece of every chunk. A reduction adds its partial results as the last binding. */
function runPieces({ queue, pool }: Hardware, task: Task, kernel: Kernel, partials?: Partials): void {
  const { arrays, targets } = task.operands
  const { bound, windows, maxElements } = task.layout
  const { chunks, plane } = targets[0] ?? arrays[0]
  if (chunks.length === 0) return
  const cost = 10 + sum(computedNodes(task.program.steps).map(({ times }) => times))
  const most = Math.floor(clamp(Math.min(maxElements, queue.budget.operations / cost), 1, chunks[0].count * plane))
  const lengths = windows.map((window) => windowLength(window, most))
  const windowStarts = lengths.map((_, i) => sum(lengths.slice(0, i)))
  const compiled = queue.kernels.get(kernel)

  pool.withScratch(sum(lengths), (scratch) => {
    const eachWindow = (role: Window['role'], act: (window: Window, start: number) => void) =>
      windows.forEach((window, i) => window.role === role && act(window, windowStarts[i]))

    eachWindow('table', (window, start) => fill(queue, window, scratch, start, 0, 0))
    chunks.forEach((chunk, index) => {
      // A bound table has one chunk, which serves all of the others'.
      const buffers = bound.map((array) => (array.chunks[index] ?? array.chunks[0]).buffer)
      if (windows.length > 0) buffers.push(scratch)
      if (partials) buffers.push(partials.buffer)
      const chunkLength = chunk.count * plane
      for (const { first, count } of planChunks(chunkLength, most)) {
        const threads = partials?.threads ?? count
        const piece = { chunkFirstPlane: chunk.first, chunkLength, first, count, threads, windowStarts }
        eachWindow('input', (window, start) => fill(queue, window, scratch, start, chunk.first * plane + first, count))
        queue.dispatch(compiled, { buffers, parameters: parametersOf(task, piece), threads, operations: count * cost })
        eachWindow('target', ({ array }, offset) =>
          queue.copy({ buffer: scratch, offset, count }, array.chunks[index].buffer, first),
        )
      }
    })
  })
}

type Work = Omit<Task, 'layout'>

const laidOut = ({ queue }: Hardware, work: Work, bindings: number): Task => ({
  ...work,
  layout: planLayout(work.program, work.operands, bindings, queue.budget.bufferElements),
})

/** Runs a reduction, and lends what its threads leave to the commands that `use` queues. */
function withPartials<T>(hardware: Hardware, work: Work, reduction: Reduction, use: (partials: Partials) => T): T {
  const task = laidOut(hardware, work, MAX_STORAGE_BUFFERS - 1)
  const outputs = work.program.outputs.length - work.operands.targets.length
  const threads = Math.min(Math.ceil(lengthOf(work.shape) / TERMS_WORTH_A_THREAD), MAX_REDUCING_THREADS)
  return hardware.pool.withScratch(2 * threads * outputs, (buffer) => {
    const partials = { reduction, buffer, threads, outputs }
    runPieces(hardware, task, reductionKernel(task, reduction), partials)
    return use(partials)
  })
}

export function evaluate(hardware: Hardware, work: Work, sums?: ChunkedArray): void {
  if (work.program.outputs.length === 0) return
  if (sums)
    return withPartials(hardware, work, 'sum', (parts) => fold(hardware.queue, parts, sums.chunks[0].buffer, true))
  const task = laidOut(hardware, work, MAX_STORAGE_BUFFERS)
  runPieces(hardware, task, evaluationKernel(task))
}

export async function reduce(hardware: Hardware, work: Work, reduction: Reduction): Promise<number[]> {
  const { queue, pool } = hardware
  const outputs = work.program.outputs.length
  if (outputs === 0) return []
  const read = (buffer: GPUBuffer, count: number) => queue.read(count === 0 ? [] : [{ buffer, offset: 0, count }])
  const pairs = await withPartials(hardware, work, reduction, (partials) => {
    // So few are not worth a dispatch.
    if (partials.threads <= FOLD_LANES) return read(partials.buffer, 2 * partials.threads * outputs)
    return pool.withScratch(2 * outputs, (totals) => {
      fold(queue, partials, totals, false)
      return read(totals, 2 * outputs)
    })
  })
  const each = pairs.length / outputs
  return range(outputs).map((output) => {
    const own = pairs.subarray(each * output, each * (output + 1))
    if (reduction === 'sum') return sum(own)
    return own.reduce((largest, value, i) => (i % 2 === 0 ? Math.max(largest, value) : largest), -Infinity)
  })
}
