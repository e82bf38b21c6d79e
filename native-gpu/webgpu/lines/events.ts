import { planChunks } from '../../../core/device/chunks'
import type { EventPlan } from '../../../core/geometry/pet/event-plan'
import type { ChunkedArray, StoredChunk } from '../chunked-array'
import type { Hardware } from '../hardware'
import type { Kernel } from '../kernels'
import { OPERATIONS_PER_WEIGHT } from '../limits'
import { EVENTS_TO_SUMS, PEAK_VALUE, SUMS_TO_VOLUME, VOLUME_TO_EVENTS } from './event-kernels'
import { lineTables } from './weights'

/** About the voxels that an event weighs in each row. */
const WEIGHTS_PER_ROW = 6

type Walk = (kernel: Kernel, part: StoredChunk, buffers: GPUBuffer[]) => void

/** Uploads the events, and lends a function that runs a kernel for each of them on one part of the volume. */
function withEvents({ queue, pool, constants }: Hardware, plan: EventPlan, use: (walk: Walk) => void): void {
  const { tables, parameters } = lineTables(plan.lines, plan.kernel, plan.segmentOf)
  const tableBuffer = constants.get(tables)
  const total = plan.bins.length
  const operations = OPERATIONS_PER_WEIGHT * WEIGHTS_PER_ROW * Math.max(plan.lines.volume[0], plan.lines.volume[1])
  pool.withScratch(2 * total, (events) => {
    queue.write(events, 0, new Uint32Array(plan.bins.buffer, plan.bins.byteOffset, total))
    queue.write(events, total, plan.places)
    use((kernel, part, buffers) => {
      for (const { first, count } of planChunks(total, queue.budget.operations / operations)) {
        queue.dispatch(queue.kernels.get(kernel), {
          buffers: [tableBuffer, events, ...buffers],
          parameters: Int32Array.of(...parameters, first, count, total, part.first, part.first + part.count),
          threads: count,
          operations: count * operations,
        })
      }
    })
  })
}

export function forwardEvents(hardware: Hardware, plan: EventPlan, volume: ChunkedArray, values: ChunkedArray): void {
  withEvents(hardware, plan, (walk) => {
    for (const part of volume.chunks) walk(VOLUME_TO_EVENTS, part, [part.buffer, values.chunks[0].buffer])
  })
}

export function backEvents(hardware: Hardware, plan: EventPlan, values: ChunkedArray, volume: ChunkedArray): void {
  const { queue, pool } = hardware
  const [{ buffer: source }] = values.chunks
  const each = (kernel: Kernel, threads: number, buffers: GPUBuffer[]) =>
    queue.dispatch(queue.kernels.get(kernel), {
      buffers,
      parameters: Int32Array.of(threads),
      threads,
      operations: 8 * threads,
    })
  const peak = pool.zeros(1)
  each(PEAK_VALUE, values.length, [source, peak])
  withEvents(hardware, plan, (walk) => {
    for (const part of volume.chunks) {
      const voxels = part.count * volume.plane
      const sums = [pool.zeros(voxels), pool.zeros(voxels)]
      walk(EVENTS_TO_SUMS, part, [source, peak, ...sums])
      each(SUMS_TO_VOLUME, voxels, [peak, ...sums, part.buffer])
      for (const buffer of sums) pool.release(buffer)
    }
  })
  pool.release(peak)
}
