import { isUnchanged } from './job-kinds'
import type { Input, Job } from './state'

// A series is read into the workspace once, by a job with no number. That gives it all that a result has: voxels for
// the viewer, measurements, exports and sends. The user sees only the series.

export const readsSeries = isUnchanged

/** The first release numbered these jobs, and they stay in the list as results. */
export const isSeriesItself = ({ number }: Pick<Job, 'number'>): boolean => number === 0

/** The job that holds a series' own images as they now are, or is reading them, or failed to. */
export function imagesOf({ id, scan }: Input, jobs: readonly Job[]): Job | undefined {
  const count = scan?.series?.slices
  const own = jobs.filter(
    (job) => job.inputId === id && readsSeries(job.recipe) && (job.sourceImages ?? count) === count,
  )
  return (
    own.find(({ result }) => result) ?? own.findLast(({ status }) => !['cancelled', 'interrupted'].includes(status))
  )
}

/**
 * A series' own images get a row only where they could not be reached otherwise: its files are gone or have changed, or
 * an earlier release kept measurements with a later time point.
 */
export function hasRow(job: Job, input: Input, jobs: readonly Job[]): boolean {
  if (!isSeriesItself(job)) return true
  const measuredLater = Boolean(input.scan?.series?.time?.index && job.measurements?.length)
  return job.result !== undefined && (input.error !== undefined || imagesOf(input, jobs) !== job || measuredLater)
}

export const numberedTitle = (job: Pick<Job, 'number' | 'title'>): string =>
  isSeriesItself(job) ? job.title : `${job.number}. ${job.title}`
