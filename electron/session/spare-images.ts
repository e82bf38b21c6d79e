import { sum } from '../../core/base/numbers'
import { voxelCount } from '../../core/geometry/grid'
import { isPending } from '../shared/job-kinds'
import { isSeriesItself } from '../shared/series-images'
import type { Job } from '../shared/state'

/** For series that were only looked at. */
const KEPT_BYTES = 2 ** 32

const bytesOf = ({ result }: Job) => sum(result?.maps.map(({ grid }) => 4 * voxelCount(grid)) ?? [])

/** What to drop before a series is read anew: its earlier copies, and the oldest of other series. None holds any work. */
export function spareImages(jobs: readonly Job[], inputId: string, keptBytes = KEPT_BYTES): Job[] {
  const holdsWork = (job: Job) =>
    Boolean(job.measurements?.length) ||
    job.exports.length > 0 ||
    job.sends !== undefined ||
    jobs.some((other) => other.sourceId === job.id && !other.result)
  let bytes = 0
  return jobs
    .filter((job) => isSeriesItself(job) && !isPending(job) && !holdsWork(job))
    .reverse()
    .filter((job) => job.inputId === inputId || (bytes += bytesOf(job)) > keptBytes)
}
