import { InputError } from '../../base/errors'
import { defined } from '../../base/records'
import type { Settings } from '../../base/settings'
import { NoCounts } from '../../corrections/pet/measured'
import type { PetScan } from '../../data/pet/scan'
import type { PartReport } from '../../data/result/result'
import { jobScope } from '../../device/job-scope'
import type { Running } from '../job-frame'
import { takeNotes } from '../notes'
import { timeLeft } from '../watch'
import type { PetJob } from './frame-image'
import { gathered, type PartKind } from './part-warnings'
import { timingOf } from './quantify'
import { typicalOf } from './time-frames'

const agreed = ([first, ...others]: readonly Settings[]): Settings =>
  Object.fromEntries(
    Object.entries(first).filter(([key, value]) => others.every((other) => `${other[key]}` === `${value}`)),
  )

/**
 * Runs `work` on each frame or bed as a job of its own. The typical one goes first, and all take its post-filter and its sign of
 * the times, so that a small lesion reads alike in them. A frame may have no counts, as before the injection, and is then passed over.
 */
export async function* eachPart(
  job: PetJob,
  kind: PartKind,
  parts: readonly PetScan[],
  work: (job: PetJob, index: number) => Running<void>,
): Running<PartReport[]> {
  const typical = typicalOf(parts)
  const order = [typical, ...[...parts.keys()].filter((index) => index !== typical)]
  const taken = parts.map(() => takeNotes({}))
  const made: number[] = []
  const started = Date.now()
  for (const [finished, index] of order.entries()) {
    using device = jobScope(job.device)
    const { notes } = taken[index]
    const { postFilter, timeSign } = taken[made[0]]?.settings ?? {}
    const given = { ...job.given, ...defined({ postFilter, timeSign }) }
    const cost = made.length === 0 ? job.cost : []
    try {
      for await (const step of work({ ...job, device, scan: parts[index], given, notes, cost }, index)) {
        const [done, total] = [finished + step.done / step.total, parts.length]
        yield { ...step, done, total, keepable: false, secondsLeft: timeLeft(started, done, total) }
      }
      made.push(index)
    } catch (error) {
      const isOnlyEmpty = error instanceof NoCounts && kind === 'Frame'
      if (isOnlyEmpty && (made.length > 0 || finished < parts.length - 1))
        notes.warn('There are no counts, so the image is 0.')
      else if (error instanceof InputError && !isOnlyEmpty)
        throw new InputError(`${kind} ${index + 1}: ${error.message}`, { cause: error })
      else throw error
    }
  }
  // What differs from part to part stays automatic, so that the report still serves as a protocol.
  job.notes.chose(agreed(made.map((index) => taken[index].settings)))
  gathered(
    kind,
    taken.map(({ warnings }) => [...warnings]),
  ).forEach(job.notes.warn)
  return parts.map(({ acquisition }, index) => ({
    ...timingOf(acquisition),
    settings: taken[index].settings,
    corrections: taken[index].corrections(),
  }))
}
