import type { ProjectionPlan } from '../../../core/geometry/projection-plan'
import type { Batch, ChunkedArray } from '../chunked-array'
import type { Hardware } from '../hardware'
import type { CompiledKernel } from '../kernels'
import { OPERATIONS_PER_WEIGHT } from '../limits'
import type { Family } from '../workgroups'
import { backCode, backFilteredCode, obliquityCode } from './back-kernels'
import { forwardCode } from './forward-kernel'
import { lanesFor } from './lanes'
import { checkWidth, MAX_VIEWS, parametersOf, runsWithinRadius } from './parameters'

const BUFFERS = [{ name: 'runs', element: 'u32' }, { name: 'source' }, { name: 'sink', writable: true }]

/** One use of a projector: every batch of views meets every slab of the volume, in a short dispatch. */
export class Projection {
  /** For one view and one slab. Large voxels or large pixels both make many weights. */
  private readonly operations: number

  constructor(
    private readonly hardware: Hardware,
    private readonly plan: ProjectionPlan,
    private readonly volume: ChunkedArray,
    private readonly projections: ChunkedArray,
  ) {
    const [, width, slices] = volume.shape
    checkWidth(width)
    const lines = volume.chunks[0]?.count ?? 0
    this.operations = OPERATIONS_PER_WEIGHT * lines * Math.max(width, plan.columns) * Math.max(slices, plan.rows)
  }

  forward(): void {
    const { plan } = this
    const lanes = lanesFor(plan.rows)
    const kernel = this.compile('forward', forwardCode(plan, lanes))
    this.eachBatch((batch, runs) => {
      for (const slab of this.volume.chunks) {
        this.hardware.queue.dispatch(kernel, {
          buffers: [runs, slab.buffer, batch.buffer],
          parameters: parametersOf(plan, slab, batch, lanes.spacing),
          threads: batch.count * plan.columns * lanes.threads,
          operations: batch.count * this.operations,
        })
      }
    })
  }

  back(): void {
    const { plan } = this
    const { queue, pool } = this.hardware
    const kernel = this.compile('back', backCode(plan, lanesFor(plan.grid.size[2])))
    if (plan.stacked) return this.eachBatch((batch, runs) => this.intoSlabs(kernel, batch, runs))

    const obliquity = this.compile('formula', obliquityCode(plan, lanesFor(1)))
    this.eachBatch((batch, runs) => {
      const rays = batch.count * this.projections.plane
      pool.withScratch(rays, (weighted) => {
        queue.dispatch(obliquity, {
          buffers: [runs, batch.buffer, weighted],
          parameters: parametersOf(plan, this.volume.chunks[0], batch),
          threads: rays,
          operations: rays * OPERATIONS_PER_WEIGHT,
        })
        this.intoSlabs(kernel, { ...batch, buffer: weighted, offset: 0 }, runs)
      })
    })
  }

  backFiltered(rowWidth: number): void {
    const kernel = this.compile('back', backFilteredCode(this.plan, lanesFor(this.plan.grid.size[2])))
    this.eachBatch((batch, runs) => this.intoSlabs(kernel, batch, runs, rowWidth))
  }

  private intoSlabs(kernel: CompiledKernel, batch: Batch, runs: GPUBuffer, rowWidth?: number): void {
    const [, width, slices] = this.volume.shape
    const { threads, spacing } = lanesFor(slices)
    for (const slab of this.volume.chunks) {
      this.hardware.queue.dispatch(kernel, {
        buffers: [runs, batch.buffer, slab.buffer],
        parameters: parametersOf(this.plan, slab, batch, spacing, rowWidth),
        threads: slab.count * width * threads,
        operations: batch.count * this.operations,
      })
    }
  }

  private compile(family: Family, code: string): CompiledKernel {
    return this.hardware.queue.kernels.get({ workgroup: family, buffers: BUFFERS, code })
  }

  private eachBatch(project: (batch: Batch, runs: GPUBuffer) => void): void {
    if (this.volume.length === 0) return
    const { queue, constants } = this.hardware
    const batches = this.projections.batches(Math.min(MAX_VIEWS, queue.budget.operations / this.operations))
    const runs = constants.get(runsWithinRadius(this.plan))
    for (const batch of batches) project(batch, runs)
  }
}
