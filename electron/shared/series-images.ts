import type { Recipe } from '../../core/data/job'
import type { Input, Job } from './state'

// A series is read into the workspace once, by a job with no number. That gives it all that a result has: voxels for
// the viewer, measurements, exports and sends. The user sees only the series.

export const readsSeries = ({ method, settings }: Recipe): boolean => method === 'view' && !settings?.pixelSize

/** The first release numbered these jobs, and they stay in the list as results. */
export const isSeriesItself = ({ number }: Pick<Job, 'number'>): boolean => number === 0

/** The job that holds a series' own images, or is reading them, or failed to. */
export function imagesOf({ id }: Input, jobs: readonly Job[]): Job | undefined {
  const own = jobs.filter(({ inputId, recipe }) => inputId === id && readsSeries(recipe))
  return own.find(({ result }) => result) ?? own.findLast(({ status }) => !['cancelled', 'interrupted'].includes(status))
}
