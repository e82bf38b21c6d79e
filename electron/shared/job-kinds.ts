import type { Recipe } from '../../core/data/job'
import type { Job } from './state'

export const isPending = ({ status }: Job): boolean => status === 'queued' || status === 'running'

/** A scanner's images, at most in another unit. */
export const isPlainView = ({ method }: Pick<Recipe, 'method'>): boolean => method === 'view' || method === 'suv'

export const isUnchanged = ({ method, settings }: Recipe): boolean => method === 'view' && !settings?.pixelSize

/** It is made from a volume that exists, with no device. */
export const isDerived = ({ method }: Pick<Recipe, 'method'>): boolean => method === 'reformat' || method === 'capture'

/** The other outputs of its protocol. */
export const setOf = (job: Job, jobs: readonly Job[]): Job[] =>
  jobs.filter(({ id, set }) => set !== undefined && set.seed === job.set?.seed && id !== job.id)
