import { range } from '../../core/base/numbers'
import type { Shape } from '../../core/geometry/grid'
import type { Heap } from './heap'
import type { Pool } from './pool'

const LINES_PER_TASK = 64

/** Runs the FFT kernels of kernels/filter.ts. */
export class ColumnFilter {
  private readonly transformTaps: number
  private readonly filterColumns: number

  constructor(
    private readonly heap: Heap,
    private readonly pool: Pool,
    module: WebAssembly.Module,
  ) {
    this.transformTaps = pool.load({ module, name: 'transformTaps' })
    this.filterColumns = pool.load({ module, name: 'filterColumns' })
  }

  apply(projections: number, [views, columns, rows]: Shape, taps: Float32Array): void {
    const size = 2 ** Math.ceil(Math.log2(Math.max(2 * columns, 4)))
    const angles = range(size).map((k) => (2 * Math.PI * k) / size)
    using turns = this.heap.record(
      [],
      angles.flatMap((angle) => [Math.cos(angle), Math.sin(angle)]),
    )
    using spectrum = this.heap.record(
      [],
      range(size).map((k) => taps[Math.min(k, size - k)] ?? 0),
    )
    using scratch = this.heap.allocate(32 * size * this.pool.threads)
    const addresses = [projections, spectrum.address, turns.address, scratch.address]
    using job = this.heap.record([...addresses, size, columns, rows, views * rows, LINES_PER_TASK])
    this.pool.run(this.transformTaps, job.address, 1)
    this.pool.run(this.filterColumns, job.address, Math.ceil((views * rows) / LINES_PER_TASK))
  }
}
