import { clamp, extremes, range, sum } from '../../core/base/numbers'
import { lengthOf, type ArrayId, type Bindings, type Reduction } from '../../core/device/backend'
import type { Program, Step } from '../../core/device/formula/program'
import type { Shape } from '../../core/geometry/grid'
import { compileFormula } from './formula-kernel'
import { HEADER, PARTIAL_BYTES, slotWord } from './formula-record'
import type { Block, Heap } from './heap'
import type { Pool } from './pool'

export interface StoredArray {
  readonly block: Block
  readonly shape: Shape
}

/** Operations in one task: enough to hide the cost of handing it out. */
const TASK_WORK = 2 ** 19

const bitsOf = (floats: readonly number[]) => new Uint32Array(Float32Array.from(floats).buffer)

const workOf = (steps: readonly Step[]): number =>
  sum(steps.map((step) => (typeof step === 'number' ? 1 : step.count * workOf(step.body))))

/** Compiles programs once, and runs them on all threads. */
export class Formulas {
  private readonly kernels = new Map<string, number>()

  constructor(
    private readonly heap: Heap,
    private readonly pool: Pool,
    private readonly stored: (id: ArrayId) => StoredArray,
  ) {}

  evaluate(program: Program, bindings: Bindings, targets: readonly ArrayId[]): void {
    this.reduce(program, bindings, 'sum', targets).forEach((added, index) => {
      const pair = this.heap.floats(this.stored(bindings.sums!).block.address + 8 * index, 2)
      const total = pair[0] + pair[1] + added
      pair[0] = total
      pair[1] = Number.isFinite(pair[0]) ? total - pair[0] : 0
    })
    // The last vector spills over the end, where projectors count on zeros.
    for (const id of targets) this.heap.floats(this.stored(id).block.address + 4 * lengthOf(bindings.shape), 3).fill(0)
  }

  /** One number for each output that has no target. */
  reduce(program: Program, bindings: Bindings, reduction: Reduction, targets: readonly ArrayId[] = []): number[] {
    const { perTask, tasks } = split(program, bindings)
    const outputs = program.outputs.length - targets.length
    using partials = this.heap.allocate(tasks * outputs * PARTIAL_BYTES)
    using job = this.record(bindings, targets, perTask, partials.address)
    this.pool.run(this.kernel(program, targets.length, reduction), job.address, tasks)
    const { buffer } = this.heap.memory
    const combine = (values: ArrayLike<number>) => (reduction === 'sum' ? sum(values) : extremes(values)[1])
    const partial = (address: number) =>
      combine(reduction === 'sum' ? new Float64Array(buffer, address, 2) : new Float32Array(buffer, address, 4))
    return range(outputs).map((output) =>
      combine(range(tasks).map((task) => partial(partials.address + (task * outputs + output) * PARTIAL_BYTES))),
    )
  }

  /** What the kernel reads: see formula-record.ts. */
  private record(bindings: Bindings, targets: readonly ArrayId[], perTask: number, partials: number): Block {
    const { shape, arrays, tables, scalars } = bindings
    const words = new Array<number>(
      slotWord('array', Math.max(arrays.length, tables.length, scalars.length, targets.length)),
    ).fill(0)
    words[HEADER.length] = lengthOf(shape)
    words[HEADER.perTask] = perTask
    words[HEADER.partials] = partials
    words[HEADER.middleSize] = shape[1]
    words[HEADER.fastSize] = shape[2]
    for (const [field, ids] of [
      ['array', arrays],
      ['target', targets],
      ['table', tables],
    ] as const) {
      ids.forEach((id, slot) => (words[slotWord(field, slot)] = this.stored(id).block.address))
    }
    tables.forEach((id, slot) => (words[slotWord('tableLength', slot)] = lengthOf(this.stored(id).shape)))
    bitsOf(scalars).forEach((bits, slot) => (words[slotWord('scalar', slot)] = bits))
    const [, middle, fast] = shape
    words.splice(HEADER.strides, 3, ...bitsOf([Math.floor(4 / fast / middle), Math.floor(4 / fast) % middle, 4 % fast]))
    words.splice(HEADER.sizes, 3, ...bitsOf(shape))
    return this.heap.record(words)
  }

  private kernel(program: Program, stored: number, reduction: Reduction): number {
    const key = `${program.id} ${stored} ${reduction}`
    if (!this.kernels.has(key)) {
      this.kernels.set(key, this.pool.load({ module: compileFormula(program, stored, reduction), name: 'run' }))
    }
    return this.kernels.get(key)!
  }
}

/** The split does not depend on the number of threads, so neither do sums. */
function split(program: Program, { shape }: Bindings): { perTask: number; tasks: number } {
  const perTask = 16 * Math.round(clamp(TASK_WORK / workOf(program.steps), 64, 65536) / 16)
  return { perTask, tasks: Math.ceil(lengthOf(shape) / perTask) }
}
