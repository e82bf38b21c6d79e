import type { Grid, Shape } from '../geometry/grid'
import { viewCount, type ProjectionPlan } from '../geometry/projection-plan'
import { DeviceArray, DeviceSums, DeviceTable } from './array'
import type { Backend, Reduction } from './backend'
import { bind, type Formula, type Input } from './bind'
import type { Operand } from './formula/value'
import type { MemoryBudget } from './paging/memory-budget'

type Inputs = Readonly<Record<string, Input>>

export const volumeShape = ({ size }: Grid): Shape => [size[1], size[0], size[2]]

export const projectionShape = (plan: ProjectionPlan): Shape => [viewCount(plan), plan.columns, plan.rows]

/** What methods compute with: arrays, fused formulas and projectors, on whichever back end. */
export class Device {
  /** Without `budget`, a job holds everything in memory. */
  constructor(
    readonly backend: Backend,
    readonly budget?: MemoryBudget,
  ) {}

  /** A card idles while the host waits for an answer, so work that an answer could save is better just done. */
  get stallsOnReads(): boolean {
    return this.backend.kind === 'gpu'
  }

  /** Hands the work so far to a card, apart from what follows, and does not wait for it. A failure shows in the next read. */
  async send(): Promise<void> {
    // Reads that were just asked for go first.
    await Promise.resolve()
    this.backend.finish().catch(() => undefined)
  }

  zeros(shape: Shape): DeviceArray {
    return new DeviceArray(this.backend, shape)
  }

  filled(shape: Shape, value: number): DeviceArray {
    return this.update(this.zeros(shape), (inputs) => inputs.value, { value })
  }

  table(values: ArrayLike<number>): DeviceTable {
    return new DeviceTable(this.backend, [values.length, 1, 1]).write(Float32Array.from(values))
  }

  sums(count = 1): DeviceSums {
    return new DeviceSums(this.backend, count)
  }

  copy(source: DeviceArray): DeviceArray {
    return this.map((inputs) => inputs.source, { source })
  }

  /** A new array that holds the formula's value at each element. */
  map<I extends Inputs>(formula: Formula<I>, inputs: I): DeviceArray {
    return this.mapMany((traced) => [formula(traced)], inputs)[0]
  }

  /** A new array for each of the formula's values, in one pass. */
  mapMany<I extends Inputs>(formula: Formula<I, readonly Operand[]>, inputs: I): DeviceArray[] {
    const { program, bindings } = bind(formula, inputs, [])
    const targets = program.outputs.map(() => this.zeros(bindings.shape))
    this.backend.evaluate(program, bindings, idsOf(targets))
    return targets
  }

  /** Overwrites `target`, which may be one of the inputs. */
  update<I extends Inputs>(target: DeviceArray, formula: Formula<I>, inputs: I): DeviceArray {
    this.updateMany([target], (traced) => [formula(traced)], inputs)
    return target
  }

  /** In the same pass, any values after the targets' are summed over the elements and added to `sums`. */
  updateMany<I extends Inputs>(
    targets: readonly DeviceArray[],
    formula: Formula<I, readonly Operand[]>,
    inputs: I,
    sums?: DeviceSums,
  ) {
    const { program, bindings } = bind(formula, inputs, targets)
    if (program.outputs.length !== targets.length + (sums?.count ?? 0))
      throw new Error('A formula needs one target for each value')
    if (sums && bindings.tables.includes(sums.id)) throw new Error('A formula cannot read the sums that it adds to')
    this.backend.evaluate(program, sums ? { ...bindings, sums: sums.id } : bindings, idsOf(targets))
  }

  /** Adds the sum of each of the formula's values to `sums`. */
  addUp<I extends Inputs>(sums: DeviceSums, formula: Formula<I, readonly Operand[]>, inputs: I): DeviceSums {
    this.updateMany([], formula, inputs, sums)
    return sums
  }

  /** New sums that hold the values of a formula of numbers and other sums. */
  scalars<I extends Inputs>(count: number, formula: Formula<I, readonly Operand[]>, inputs: I): DeviceSums {
    using once = this.zeros([1, 1, 1])
    return this.addUp(this.sums(count), formula, { ...inputs, once })
  }

  async sum<I extends Inputs>(formula: Formula<I>, inputs: I): Promise<number> {
    return (await this.reduce('sum', (traced) => [formula(traced)], inputs))[0]
  }

  async max<I extends Inputs>(formula: Formula<I>, inputs: I): Promise<number> {
    return (await this.reduce('max', (traced) => [formula(traced)], inputs))[0]
  }

  /** The sum or maximum of each of the formula's values, in one pass. */
  reduce<I extends Inputs>(reduction: Reduction, formula: Formula<I, readonly Operand[]>, inputs: I) {
    const { program, bindings } = bind(formula, inputs, [])
    return this.backend.reduce(program, bindings, reduction)
  }

  dot(a: DeviceArray, b: DeviceArray): Promise<number> {
    return this.sum((inputs) => inputs.a.times(inputs.b), { a, b })
  }

  /** target += factor * step */
  addScaled(target: DeviceArray, factor: number, step: DeviceArray): DeviceArray {
    return this.update(target, (x) => x.target.plus(x.factor.times(x.step)), { target, factor, step })
  }

  projector(plan: ProjectionPlan): Projector {
    return new Projector(this, plan)
  }

  filterColumns(projections: DeviceArray, taps: Float32Array): void {
    if (taps.length !== projections.shape[1]) throw new Error('A filter needs one tap for each column')
    this.backend.filterColumns(projections.id, taps)
  }
}

const idsOf = (arrays: readonly DeviceArray[]) => arrays.map((array) => array.id)

/** The matrix A of some views and a grid. Each call adds to `into`, which is a new array unless one is given. */
export class Projector {
  readonly volumeShape: Shape
  readonly projectionShape: Shape

  constructor(
    private readonly device: Device,
    readonly plan: ProjectionPlan,
  ) {
    this.volumeShape = volumeShape(plan.grid)
    this.projectionShape = projectionShape(plan)
  }

  /** Line integrals through the volume, with lengths in millimetres. */
  forward(volume: DeviceArray, into = this.device.zeros(this.projectionShape)): DeviceArray {
    this.check(volume, into)
    this.device.backend.forward(this.plan, volume.id, into.id)
    return into
  }

  back(projections: DeviceArray, into = this.device.zeros(this.volumeShape)): DeviceArray {
    this.check(into, projections)
    this.device.backend.back(this.plan, projections.id, into.id)
    return into
  }

  backFiltered(projections: DeviceArray, rowWidth: number, into = this.device.zeros(this.volumeShape)): DeviceArray {
    this.check(into, projections)
    this.device.backend.backFiltered(this.plan, projections.id, into.id, rowWidth)
    return into
  }

  private check(volume: DeviceArray, projections: DeviceArray): void {
    if (volume.shape.join() !== this.volumeShape.join() || projections.shape.join() !== this.projectionShape.join()) {
      throw new Error(`Arrays of ${volume.shape.join('x')} and ${projections.shape.join('x')} do not fit the projector`)
    }
  }
}
