import {
  gigabytes,
  imageBytes,
  memoryRefusal,
  slabBytes,
  sliceBytes,
  type Limits,
} from '../../device/paging/memory-budget'
import { voxelCount, type Grid } from '../../geometry/grid'
import { PROCESS_BYTES, type Forecast } from './forecast'

/** A slab is on the device, and twice more on its way to the disk. */
const SLAB_COPIES = 3

/** The forecast of a job that puts on the disk what memory cannot hold, with what the user should know of that. */
export function withinLimits(
  forecast: Forecast,
  limits: Limits,
  grid: Grid,
  streams = false,
): Forecast & { doubt?: string } {
  const refusal = memoryRefusal(limits, grid, streams ? sliceBytes : imageBytes)
  if (refusal) return { ...forecast, doubt: refusal }
  const volume = 4 * voxelCount(grid)
  if (streams && volume > slabBytes(limits)) {
    const doubt = `The result is large, so it is made in slabs. That takes ${gigabytes(2 * volume)} of the disk for a while.`
    return { ...forecast, bytes: PROCESS_BYTES + SLAB_COPIES * slabBytes(limits), doubt }
  }
  const paged = forecast.arrayBytes - limits.arrayBytes
  if (paged <= 0) return forecast
  const doubt = `About ${gigabytes(paged)} will not fit in memory and must wait on the disk, so it may take longer than this.`
  return { ...forecast, bytes: forecast.bytes - paged, doubt }
}
