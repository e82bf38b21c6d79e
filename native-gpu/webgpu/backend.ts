import { InputError, messageOf } from '../../core/base/errors'
import type { ArrayId, Backend, Bindings, Reduction } from '../../core/device/backend'
import type { Program } from '../../core/device/formula/program'
import type { Shape } from '../../core/geometry/grid'
import type { HelixPlan } from '../../core/geometry/helix-plan'
import type { EventPlan } from '../../core/geometry/pet/event-plan'
import type { LinePlan } from '../../core/geometry/pet/line-plan'
import type { ProjectionPlan } from '../../core/geometry/projection-plan'
import { chooseAdapter, type ChosenAdapter } from './adapter'
import { ChunkedArray } from './chunked-array'
import { Constants } from './constants'
import { filterColumns } from './filter'
import type { Operands } from './formula/layout'
import { evaluate, reduce } from './formula/run'
import { readStrided } from './gather'
import type { Hardware } from './hardware'
import { backHelical } from './helix/project'
import { defaultBudget, type Budget } from './limits'
import { backEvents, forwardEvents } from './lines/events'
import { Lines } from './lines/project'
import { BufferPool } from './pool'
import { Projection } from './projectors/project'
import { Queue, type Wait } from './queue'
import type { Tally } from './tally'
import type { Workgroups } from './workgroups'

export interface GpuBackend extends Backend {
  readonly adapter: Pick<ChosenAdapter, 'identity' | 'software'>
  /** For the calls that follow. */
  useWorkgroups(sizes: Workgroups): void
}

/** Gives nothing if there is no suitable adapter, and rejects with the cause if one cannot be reached or started. */
export type GpuOpener = (options: { allowSoftware: boolean }) => Promise<GpuBackend | undefined>

export interface WebGpuOptions {
  readonly allowSoftware: boolean
  /** Lets tests cut small arrays as finely as large ones are cut. */
  readonly budget?: Partial<Budget>
  /** Wraps each wait for the card. */
  readonly waitFor?: Wait
  readonly tally?: Tally
}

/** Undefined if there is no suitable adapter. */
export async function openWebGpu(gpu: GPU, options: WebGpuOptions): Promise<GpuBackend | undefined> {
  const { allowSoftware, budget, waitFor, tally } = options
  const chosen = await chooseAdapter(gpu, allowSoftware)
  if (!chosen) return undefined
  try {
    const device = await chosen.adapter.requestDevice()
    return new WebGpuBackend(
      chosen,
      new Queue(device, { ...defaultBudget(chosen.software), ...budget }, waitFor, tally),
    )
  } catch (error) {
    throw new InputError(`${chosen.name} could not be started (${messageOf(error)}). Update its driver.`)
  }
}

class WebGpuBackend implements GpuBackend {
  readonly kind = 'gpu'
  readonly name: string
  readonly adapter: GpuBackend['adapter']
  private readonly hardware: Hardware
  private readonly arrays = new Map<ArrayId, ChunkedArray>()
  private closing: Promise<void> | undefined

  constructor(
    { name, identity, software }: ChosenAdapter,
    private readonly queue: Queue,
  ) {
    this.name = name
    this.adapter = { identity, software }
    this.hardware = { queue, pool: new BufferPool(queue), constants: new Constants(queue) }
  }

  useWorkgroups(sizes: Workgroups): void {
    this.queue.kernels.workgroups = sizes
  }

  allocate(id: ArrayId, shape: Shape): void {
    this.checkOpen()
    this.arrays.set(id, new ChunkedArray(this.hardware, shape))
  }

  release(id: ArrayId): void {
    for (const { buffer } of this.arrays.get(id)?.chunks ?? []) this.hardware.pool.release(buffer)
    this.arrays.delete(id)
  }

  write(id: ArrayId, offset: number, values: Float32Array): void {
    for (const span of this.array(id).spans(offset, values.length)) {
      this.queue.write(span.buffer, span.offset, values.subarray(span.skipped, span.skipped + span.count))
    }
  }

  async read(id: ArrayId, offset: number, count: number, stride = 1): Promise<Float32Array> {
    if (stride > 1 && count > 1) return readStrided(this.hardware, this.array(id), offset, count, stride)
    return this.queue.read(this.array(id).spans(offset, count))
  }

  evaluate(program: Program, bindings: Bindings, targets: readonly ArrayId[]): void {
    const { shape, sums } = bindings
    const work = { program, shape, operands: this.operands(bindings, targets) }
    evaluate(this.hardware, work, sums === undefined ? undefined : this.array(sums))
  }

  async reduce(program: Program, bindings: Bindings, reduction: Reduction): Promise<number[]> {
    return reduce(this.hardware, { program, shape: bindings.shape, operands: this.operands(bindings, []) }, reduction)
  }

  forward(plan: ProjectionPlan, volume: ArrayId, projections: ArrayId): void {
    this.projection(plan, volume, projections).forward()
  }

  back(plan: ProjectionPlan, projections: ArrayId, volume: ArrayId): void {
    this.projection(plan, volume, projections).back()
  }

  backFiltered(plan: ProjectionPlan, projections: ArrayId, volume: ArrayId, rowWidth: number): void {
    this.projection(plan, volume, projections).backFiltered(rowWidth)
  }

  backHelical(plan: HelixPlan, projections: ArrayId, volume: ArrayId): void {
    backHelical(this.hardware, plan, this.array(projections), this.array(volume))
  }

  forwardLines(plan: LinePlan, volume: ArrayId, sinogram: ArrayId): void {
    new Lines(this.hardware, plan, this.array(volume), this.array(sinogram)).forward()
  }

  backLines(plan: LinePlan, sinogram: ArrayId, volume: ArrayId): void {
    new Lines(this.hardware, plan, this.array(volume), this.array(sinogram)).back()
  }

  forwardEvents(plan: EventPlan, volume: ArrayId, values: ArrayId): void {
    forwardEvents(this.hardware, plan, this.array(volume), this.array(values))
  }

  backEvents(plan: EventPlan, values: ArrayId, volume: ArrayId): void {
    backEvents(this.hardware, plan, this.array(values), this.array(volume))
  }

  filterColumns(projections: ArrayId, taps: Float32Array): void {
    filterColumns(this.hardware, this.array(projections), taps)
  }

  async finish(): Promise<void> {
    this.checkOpen()
    return this.queue.finish()
  }

  close(): Promise<void> {
    this.arrays.clear()
    return (this.closing ??= this.queue.close())
  }

  private checkOpen(): void {
    if (this.closing) throw new Error('The device was used after it was closed')
  }

  private array(id: ArrayId): ChunkedArray {
    this.checkOpen()
    const array = this.arrays.get(id)
    if (!array) throw new Error(`Array ${id} is not on this device`)
    return array
  }

  private operands({ arrays, tables, scalars }: Bindings, targets: readonly ArrayId[]): Operands {
    const find = (ids: readonly ArrayId[]) => ids.map((id) => this.array(id))
    return { arrays: find(arrays), tables: find(tables), targets: find(targets), scalars }
  }

  private projection(plan: ProjectionPlan, volume: ArrayId, projections: ArrayId): Projection {
    return new Projection(this.hardware, plan, this.array(volume), this.array(projections))
  }
}
