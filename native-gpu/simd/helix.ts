import { clamp, range } from '../../core/base/numbers'
import { planChunks, type Chunk } from '../../core/device/chunks'
import { voxelCount } from '../../core/geometry/grid'
import { FAN_STRIDE, latticeOf, MIN_OVERLAP, TAPER, viewsByPass, type HelixPlan } from '../../core/geometry/helix-plan'
import type { Heap } from './heap'
import type { Pool } from './pool'

// As in kernels/helix.
const TILE_EDGE = 32
const TASK_COLUMNS = 32

/** Slices that are made together. */
const MAX_RUN = 96

const roundUp = (count: number) => 4 * Math.ceil(count / 4)

/** Runs the kernels of a helix's back projection, on a run of slices and a few directions at a time. */
export class Helix {
  private readonly fillLayers: number
  private readonly gatherLayers: number

  constructor(
    private readonly heap: Heap,
    private readonly pool: Pool,
    module: WebAssembly.Module,
  ) {
    this.fillLayers = pool.load({ module, name: 'fillLayers' })
    this.gatherLayers = pool.load({ module, name: 'gatherLayers' })
  }

  back(plan: HelixPlan, projections: number, volume: number): void {
    const { heap, pool } = this
    const { grid, columns, passes, slices } = plan
    const [[nx, ny, nz], { size, firsts }] = [grid.size, latticeOf(plan)]
    if (slices[0] >= slices[1]) return
    const runs = planChunks(slices[1] - slices[0], MAX_RUN)
    const floats = size[0] * size[1] * roundUp(runs[0].count)
    // The volume is read once for each table, so a table may be about as large.
    const room = clamp((voxelCount(grid) * runs[0].count) / nz, 2 ** 20, 2 ** 23)
    const start = plan.views[0]
    const batches = planChunks(plan.views.at(-2)! + 1 - start, room / floats)
    using table = heap.allocate(4 * floats * batches[0].count)
    using views = heap.record([...viewsByPass(plan)])
    using trust = heap.record([], plan.trust)
    using fans = heap.record([], plan.fans)
    const scratchBytes = 64 * Math.ceil((MAX_RUN + Math.max(8 * passes, 5 * roundUp(batches[0].count))) / 16 + 1)
    using scratch = heap.allocate(pool.threads * scratchBytes)

    const add = (run: Chunk, first: number, count: number) => {
      const listed = range(roundUp(count)).map((index) => first + Math.min(index, count - 1))
      using lists = heap.record(
        [],
        [0, 1, 2, 3].flatMap((list) =>
          listed.map((at) => (list < 2 ? plan.directions[2 * at + list] : firsts[at][list - 2])),
        ),
      )
      const [slice, entry] = [slices[0] + run.first, 4 * first * passes]
      const arrays = [volume + 4 * slice, projections, table.address, scratch.address, scratchBytes]
      const tables = [fans.address + entry * columns * FAN_STRIDE, trust.address + entry, views.address + entry]
      const sizes = [count, passes, columns, plan.rows, ...size, nx, ny, nz, run.count]
      const origin = [grid.centre[0], grid.centre[1], (slice - (nz - 1) / 2) * grid.voxel[2]]
      using job = heap.record(
        [...arrays, ...tables, lists.address, 4 * listed.length, ...sizes],
        [...origin, ...grid.voxel, plan.radius, ...plan.spacing, TAPER, MIN_OVERLAP],
      )
      pool.run(this.fillLayers, job.address, count * Math.ceil(size[0] / TASK_COLUMNS))
      pool.run(this.gatherLayers, job.address, Math.ceil(nx / TILE_EDGE) * Math.ceil(ny / TILE_EDGE))
    }
    for (const run of runs) for (const { first, count } of batches) add(run, start + first, count)
  }
}
