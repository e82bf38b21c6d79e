import { planChunks } from '../../../core/device/chunks'
import { firstVoxel } from '../../../core/geometry/grid'
import { latticeOf, viewsByPass, type HelixPlan } from '../../../core/geometry/helix-plan'
import type { ChunkedArray } from '../chunked-array'
import type { Hardware } from '../hardware'
import { OPERATIONS_PER_WEIGHT } from '../limits'
import { checkWidth, runsWithinRadius } from '../projectors/parameters'
import { FILL_LAYERS, GATHER_LAYERS } from './kernels'

/** Slices that are made together, if their table fits a buffer. */
const MAX_RUN = 64

/** A helix's back projection: a table of layers for a few directions and slices, which each slab of the volume gathers. */
export function backHelical(hardware: Hardware, plan: HelixPlan, projections: ChunkedArray, volume: ChunkedArray) {
  const { queue, pool, constants } = hardware
  const { grid, passes, slices, trust, fans } = plan
  const [[nx, , nz], { size, firsts }] = [grid.size, latticeOf(plan)]
  if (volume.length === 0 || slices[0] >= slices[1]) return
  checkWidth(nx)
  const runs = planChunks(slices[1] - slices[0], Math.min(MAX_RUN, queue.budget.bufferElements / (size[0] * size[1])))
  const floats = size[0] * size[1] * runs[0].count
  const operations = OPERATIONS_PER_WEIGHT * Math.max(floats * passes, volume.chunks[0].count * nx * runs[0].count)
  const most = Math.min(queue.budget.bufferElements / floats, queue.budget.operations / operations)
  const [fill, gather] = [FILL_LAYERS, GATHER_LAYERS].map((kernel) => queue.kernels.get(kernel))
  const withinRadius = constants.get(runsWithinRadius(plan))
  const directions = firsts.flatMap((first, at) => [...plan.directions.subarray(2 * at, 2 * at + 2), ...first])
  const starts = [0, 1, 2].map((index) => fans.length + index * trust.length)
  const origin = [...firstVoxel(grid).slice(0, 2), (-(nz - 1) / 2) * grid.voxel[2]]

  pool.withScratch(starts[2] + directions.length, (numbers) => {
    queue.write(numbers, 0, fans)
    for (const batch of projections.batches(Infinity)) {
      const views = viewsByPass(plan, batch.first, batch.count)
      queue.write(numbers, starts[0], Float32Array.from([...trust, ...views, ...directions]))
      const [from, last] = [batch.first, batch.first + batch.count - 1].map((view) => plan.views[2 * view])
      for (const { first, count } of planChunks(last + 1 - from, most)) {
        for (const run of runs) {
          const dispatch = (kernel: typeof fill, buffers: GPUBuffer[], threads: number, lines = [0, 0]) => {
            const parameters = new Uint32Array(28)
            new Float32Array(parameters.buffer).set([...origin, 0, ...grid.voxel, 0, ...plan.spacing])
            ;[parameters[3], parameters[7]] = [from + first, count]
            const sizes = [...size, ...starts, passes, plan.columns, plan.rows, nx, nz]
            parameters.set([...sizes, slices[0] + run.first, run.count, batch.offset, ...lines], 10)
            queue.dispatch(kernel, {
              buffers,
              parameters,
              threads: threads * run.count,
              operations: count * operations,
            })
          }
          pool.withScratch(count * floats, (table) => {
            dispatch(fill, [numbers, batch.buffer, table], count * size[0] * size[1])
            for (const slab of volume.chunks)
              dispatch(gather, [numbers, withinRadius, table, slab.buffer], slab.count * nx, [slab.first, slab.count])
          })
        }
      }
    }
  })
}
