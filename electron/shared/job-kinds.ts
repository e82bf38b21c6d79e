import type { Recipe } from '../../core/job'
import type { Input, Job } from '../session/state'

export const isPending = ({ status }: Job): boolean => status === 'queued' || status === 'running'

/** A scanner's images, at most in another unit. */
export const isPlainView = ({ method }: Pick<Recipe, 'method'>): boolean => method === 'view' || method === 'suv'

/** The patient's other CT series that `decompose` could pair with this one, those of the same study first. */
export function partnersOf(input: Input, all: readonly Input[]): Input[] {
  const own = input.scan?.series
  const elsewhere = ({ scan }: Input) => Number(scan?.series?.study !== own?.study)
  const fits = ({ id, scan }: Input) =>
    id !== input.id &&
    scan?.series?.energy !== undefined &&
    scan.series.patientKey === own?.patientKey &&
    (scan.series.energy !== own.energy || own.energy === '')
  return own?.energy === undefined ? [] : all.filter(fits).sort((a, b) => elsewhere(a) - elsewhere(b))
}
