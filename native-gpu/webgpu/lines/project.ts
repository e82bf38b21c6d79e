import { InputError } from '../../../core/base/errors'
import { binsOf, type LinePlan } from '../../../core/geometry/pet/line-plan'
import type { Batch, ChunkedArray, StoredChunk } from '../chunked-array'
import type { Hardware } from '../hardware'
import type { Kernel } from '../kernels'
import { MAX_BUFFER_ELEMENTS, OPERATIONS_PER_WEIGHT } from '../limits'
import { COLUMNS_TO_SINOGRAM, COLUMNS_TO_VOLUME, SINOGRAM_TO_COLUMNS, VOLUME_TO_COLUMNS } from './kernels'
import { lineTables, slabsOf } from './weights'

type Pass = (kernel: Kernel, source: GPUBuffer, sink: GPUBuffer, threads: number, part?: StoredChunk) => void

/** One use of the PET projector, a batch of views at a time. */
export class Lines {
  /** Floats in the columns of one view. */
  private readonly columnFloats: number

  constructor(
    private readonly hardware: Hardware,
    private readonly plan: LinePlan,
    private readonly volume: ChunkedArray,
    private readonly sinogram: ChunkedArray,
  ) {
    this.columnFloats = binsOf(plan) * slabsOf(plan) * plan.volume[2]
    if (this.columnFloats > MAX_BUFFER_ELEMENTS) {
      throw new InputError('This grid is too fine for a graphics card. Use larger voxels, or choose the CPU.')
    }
  }

  forward(): void {
    this.eachBatch(({ buffer, count }, columns, pass) => {
      this.hardware.queue.clear(columns)
      for (const part of this.volume.chunks)
        pass(VOLUME_TO_COLUMNS, part.buffer, columns, count * this.columnFloats, part)
      pass(COLUMNS_TO_SINOGRAM, columns, buffer, count * this.sinogram.plane)
    })
  }

  back(): void {
    const [, nx, nz] = this.plan.volume
    this.eachBatch(({ buffer, count }, columns, pass) => {
      pass(SINOGRAM_TO_COLUMNS, buffer, columns, count * this.columnFloats)
      for (const part of this.volume.chunks)
        pass(COLUMNS_TO_VOLUME, columns, part.buffer, part.count * nx * Math.ceil(nz / 4), part)
    })
  }

  private eachBatch(project: (batch: Batch, columns: GPUBuffer, pass: Pass) => void): void {
    const { queue, pool, constants } = this.hardware
    const { plan } = this
    const [ny, nx, nz] = plan.volume
    const { tables, parameters } = lineTables(plan)
    const weights = Math.max(
      Math.max(nx, ny) * Math.max(nx, ny, binsOf(plan)) * nz,
      slabsOf(plan) * this.sinogram.plane,
    )
    const operations = OPERATIONS_PER_WEIGHT * weights
    const most = Math.min(queue.budget.operations / operations, queue.budget.bufferElements / this.columnFloats)
    const tableBuffer = constants.get(tables)
    for (const batch of this.sinogram.batches(most)) {
      const pass: Pass = (kernel, source, sink, threads, part) => {
        const rows = part ? [part.first, part.first + part.count] : [0, 0]
        queue.dispatch(queue.kernels.get(kernel), {
          buffers: [tableBuffer, source, sink],
          parameters: Int32Array.of(...parameters, batch.first, batch.count, batch.offset, ...rows),
          threads,
          operations: batch.count * operations,
        })
      }
      pool.withScratch(batch.count * this.columnFloats, (columns) => project(batch, columns, pass))
    }
  }
}
