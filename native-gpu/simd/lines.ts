import { extremes, range, sum } from '../../core/base/numbers'
import { together } from '../../core/device/array'
import { LINE_STRIDE, type LinePlan } from '../../core/geometry/pet/line-plan'
import type { Heap } from './heap'
import type { Pool } from './pool'

/** A back projector's task sums about this many rows, so that they stay in the cache. */
const STRIP_ROWS = 20

const padded = (floats: number) => 16 * Math.ceil(floats / 16)

interface Call {
  readonly volume: number
  readonly sinogram: number
  readonly axis?: number
  readonly rowsPerTask?: number
}

/** Floats in each part of a thread's scratch memory. */
function scratchLayout({ volume: [ny, nx, nz], segments, slabRows }: LinePlan, stripRows: number) {
  const records = range(segments.length / LINE_STRIDE.segment).map((index) => {
    const [, planes, step, difference] = segments.subarray(index * LINE_STRIDE.segment)
    return { samples: planes * step, overhang: (planes * step - nz) / 2 + Math.abs(difference) }
  })
  const margin = 4 * Math.ceil(Math.max(extremes(records.map(({ overhang }) => overhang))[1], 0) / 4 + 2)
  const columnAt = padded(2 * Math.max(slabRows[0] * nx, slabRows[1] * ny) + 2) + padded(margin)
  const samplesAt = columnAt + padded(nz + margin) + 16
  const stripAt = samplesAt + padded(sum(records.map(({ samples }) => samples + 12)) + 16)
  return {
    margin,
    offsets: [columnAt, samplesAt, stripAt],
    floats: stripAt + stripRows * Math.max(nx, ny) * padded(nz),
  }
}

/** Runs the PET projector's kernels on arrays given by their addresses. */
export class Lines {
  private readonly kernels: Record<'forward' | 'back', number>

  constructor(
    private readonly heap: Heap,
    private readonly pool: Pool,
    module: WebAssembly.Module,
  ) {
    this.kernels = {
      forward: pool.load({ module, name: 'forwardLines' }),
      back: pool.load({ module, name: 'backLines' }),
    }
  }

  forward(plan: LinePlan, volume: number, sinogram: number): void {
    this.run(this.kernels.forward, plan.sinogram[0], plan, { volume, sinogram })
  }

  back(plan: LinePlan, sinogram: number, volume: number): void {
    for (const axis of [0, 1]) {
      if (!plan.views.some((value, at) => at % LINE_STRIDE.view === 0 && value === axis)) continue
      const [rows, slab] = [plan.volume[axis], plan.slabRows[axis]]
      const most = Math.min(STRIP_ROWS, Math.ceil(rows / this.pool.threads))
      // A slab that two tasks share has its column made twice.
      const rowsPerTask = slab <= most ? most - (most % slab) : Math.ceil(slab / Math.ceil(slab / most))
      this.run(this.kernels.back, Math.ceil(rows / rowsPerTask), plan, { volume, sinogram, axis, rowsPerTask })
    }
  }

  private run(kernel: number, tasks: number, plan: LinePlan, { volume, sinogram, axis = 0, rowsPerTask = 0 }: Call) {
    const { heap, pool } = this
    const [ny, nx, nz] = plan.volume
    const { margin, offsets, floats } = scratchLayout(plan, rowsPerTask)
    using scratch = heap.allocate(4 * floats * pool.threads)
    using tables = together([plan.views, plan.bins, plan.segments, plan.runs].map((table) => heap.record([], table)))
    using job = heap.record([
      ...[volume, sinogram, ...tables.map(({ address }) => address), scratch.address],
      ...[floats, ...offsets].map((count) => 4 * count),
      ...[...plan.sinogram, plan.segments.length / LINE_STRIDE.segment, nx, ny, nz],
      ...[...plan.slabRows, margin, axis, rowsPerTask],
    ])
    pool.run(kernel, job.address, tasks)
  }
}
