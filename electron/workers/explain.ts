import { InputError, messageOf } from '../../core/base/errors'

/** A worker's failure in words for the screen. */
export function explain(error: unknown): string {
  if (process.env.SINOPTIC_DEBUG) console.error(error)
  return (error instanceof InputError ? '' : 'Something unexpected went wrong: ') + messageOf(error)
}
