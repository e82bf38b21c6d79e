import { lengthOf, type Reduction, type Shape } from '../../../core/device/backend'
import { planChunks } from '../../../core/device/chunks'
import type { Program } from '../../../core/formula/program'
import { clamp, range, sum } from '../../../core/numbers'
import type { Kernel } from '../kernels'
import { MOST_STORAGE_BUFFERS } from '../limits'
import type { Hardware } from '../pool'
import type { Queue } from '../queue'
import { evaluationKernel, foldingKernel, parametersOf, reductionKernel, type Task } from './kernel'
import { computedNodes, planLayout, windowLength, type Operands, type Window } from './layout'

const MOST_REDUCING_THREADS = 2 ** 15
const TERMS_WORTH_A_THREAD = 16
/** For each output of a reduction. */
const MOST_PAIRS_READ = 256

/** Copies what the elements from `first` on will read into their window. What lies past the array is left as it is. */
function fill(queue: Queue, window: Window, scratch: GPUBuffer, start: number, first: number, count: number): void {
  const from = window.role === 'table' ? 0 : first + window.low
  for (const span of window.array.spans(from, windowLength(window, count))) {
    queue.copy(span, scratch, start + span.skipped)
  }
}

/** Runs the kernel on every piece of every chunk. A reduction adds its partial results as the last binding. */
function runPieces(
  { queue, pool }: Hardware,
  task: Task,
  kernel: Kernel,
  partials?: { buffer: GPUBuffer; threads: number },
): void {
  const { arrays, targets } = task.operands
  const { bound, windows, mostElements } = task.layout
  const { chunks, plane } = targets[0] ?? arrays[0]
  if (chunks.length === 0) return
  const cost = 10 + sum(computedNodes(task.program.steps).map(({ times }) => times))
  const most = Math.floor(clamp(Math.min(mostElements, queue.budget.operations / cost), 1, chunks[0].count * plane))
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

export function evaluate(hardware: Hardware, program: Program, shape: Shape, operands: Operands): void {
  if (program.outputs.length === 0) return
  const layout = planLayout(program, operands, MOST_STORAGE_BUFFERS, hardware.queue.budget.bufferElements)
  const task = { program, shape, operands, layout }
  runPieces(hardware, task, evaluationKernel(task))
}

export async function reduce(
  hardware: Hardware,
  program: Program,
  shape: Shape,
  operands: Operands,
  reduction: Reduction,
): Promise<number[]> {
  const { queue, pool } = hardware
  const outputs = program.outputs.length
  if (outputs === 0) return []
  const layout = planLayout(program, operands, MOST_STORAGE_BUFFERS - 1, queue.budget.bufferElements)
  const task = { program, shape, operands, layout }
  const threads = Math.min(Math.ceil(lengthOf(shape) / TERMS_WORTH_A_THREAD), MOST_REDUCING_THREADS)
  const kept = Math.min(threads, MOST_PAIRS_READ)
  const count = 2 * kept * outputs
  const pairs = await pool.withScratch(2 * threads * outputs, (buffer) => {
    runPieces(hardware, task, reductionKernel(task, reduction), { buffer, threads })
    if (kept === threads) return queue.read(count === 0 ? [] : [{ buffer, offset: 0, count }])
    return pool.withScratch(count, (folded) => {
      queue.dispatch(queue.kernels.get(foldingKernel(reduction)), {
        buffers: [buffer, folded],
        parameters: Uint32Array.of(outputs, threads, kept, 0).buffer,
        threads: kept * outputs,
        operations: 40 * threads * outputs,
      })
      return queue.read([{ buffer: folded, offset: 0, count }])
    })
  })
  return range(outputs).map((output) => {
    const own = pairs.subarray(2 * kept * output, 2 * kept * (output + 1))
    if (reduction === 'sum') return sum(own)
    return own.reduce((largest, value, i) => (i % 2 === 0 ? Math.max(largest, value) : largest), -Infinity)
  })
}
