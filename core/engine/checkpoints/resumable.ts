import { messageOf } from '../../base/errors'
import type { JobProgress } from '../../data/job'
import type { Result } from '../../data/result/result'
import type { Backend } from '../../device/backend'
import { Device } from '../../device/device'
import type { Limits, MemoryBudget } from '../../device/paging/memory-budget'
import type { LastingStore } from '../../device/paging/store'
import { voxelsFrom } from '../../device/voxels'
import { timeLeft } from '../watch'
import { Diverged } from './answers'
import { loadCheckpoint, saveCheckpoint, writeRun, type Checkpoint, type Run } from './checkpoint'
import { Journal } from './journal'

export type JobSteps = AsyncGenerator<JobProgress, Result, boolean | undefined>

interface Keeping {
  readonly store: LastingStore
  readonly limits: Limits
  /** Whatever else the result depends on than the job's calls to its device. */
  readonly key: string
  /** The least time between checkpoints. At 0 every step is saved, whatever that costs. */
  readonly seconds: number
  /** A sentence for whoever is watching. */
  tell(sentence: string): void
}

/** Before a checkpoint, a job works this many times as long as the last one took, and as this one should. */
const WORK_PER_SAVE = 30
/** Bytes in a second, for an ordinary disk. */
const DISK_PACE = 200e6

const WHY_AFRESH = {
  other: 'The earlier checkpoint is of other data, other settings, another device or another version.',
  damaged: 'The earlier checkpoint is damaged.',
}

/** An earlier job's files stay until this one writes, so a mistyped command loses nothing. */
function clearedOnWrite(store: LastingStore): LastingStore {
  let cleared = false
  const clear = () => void (cleared ||= (store.clear(), true))
  return {
    ...store,
    write: (...what) => (clear(), store.write(...what)),
    commit: (...what) => (clear(), store.commit(...what)),
  }
}

function budgetIn(store: LastingStore, limits: Limits, journal: Journal, results: Run[]): MemoryBudget {
  let maps = 0
  return {
    ...limits,
    freeBytes: store.freeBytes,
    setAside(length) {
      const name = `map-${maps++}`
      return {
        values: voxelsFrom(length, (offset, count) => store.read(name, offset, count)),
        async fill(offset, make) {
          if (!journal.replaying) results.push(writeRun(store, name, offset, await journal.unrecorded(make)))
        },
      }
    },
  }
}

/** Gives nothing if the job does not lead to `earlier`. */
async function* attempt(
  backend: Backend,
  start: (device: Device) => JobSteps,
  keeping: Keeping,
  earlier?: Checkpoint,
): AsyncGenerator<JobProgress, Result | undefined, boolean | undefined> {
  const { key, seconds: interval, tell } = keeping
  const store = earlier ? keeping.store : clearedOnWrite(keeping.store)
  const journal = new Journal(backend, store, earlier)
  const results = [...(earlier?.results ?? [])]
  const job = start(new Device(journal.backend, budgetIn(store, keeping.limits, journal, results)))
  const [started, before] = [Date.now(), earlier?.seconds ?? 0]
  let saved = { at: started, arrays: earlier?.arrays ?? [], seconds: 0 }
  let resumed: { at: number; share: number } | undefined

  async function saveIfDue(steps: number): Promise<void> {
    const now = Date.now()
    const cost = Math.max(saved.seconds, journal.unsavedBytes / DISK_PACE)
    if (interval > 0 && (now - saved.at) / 1000 < Math.max(interval, WORK_PER_SAVE * cost)) return
    const state = await journal.save(steps)
    saveCheckpoint(store, { key, steps, seconds: before + (now - started) / 1000, results, ...state })
    for (const run of saved.arrays) if (!state.arrays.includes(run)) store.remove(run.name)
    saved = { at: Date.now(), arrays: state.arrays, seconds: (Date.now() - now) / 1000 }
  }

  try {
    for (let steps = 1, stop; ; steps++) {
      const step = await job.next(stop)
      if (step.done) {
        if (journal.replaying) throw new Diverged()
        if (!resumed) return step.value
        const { report } = step.value
        return { ...step.value, report: { ...report, seconds: before + report.seconds, resumedAt: resumed.share } }
      }
      const { done, total, cost, slice } = step.value
      if (journal.replaying) {
        yield { done, total, cost, resuming: true }
        if (steps < earlier!.steps) continue
        await journal.restore(earlier!)
        resumed = { at: (saved.at = Date.now()), share: done / total }
        tell(`Resumed from the checkpoint at ${Math.floor(100 * resumed.share)}%.`)
        continue
      }
      // All that is left is to fetch the result, which need not be recorded.
      if (done >= total) journal.end()
      if (journal.recording) await saveIfDue(steps).catch((error) => journal.end(error))
      if (journal.trouble) tell(`No more checkpoints are saved. ${messageOf(journal.trouble)}`)
      journal.trouble = undefined
      const pace = resumed && { secondsLeft: timeLeft(resumed.at, done / total - resumed.share, 1 - resumed.share) }
      stop = yield { ...step.value, ...pace, slice: slice && ((index) => journal.unrecorded(() => slice(index))) }
      // A job that is told to stop leaves the course that a replay would take.
      if (stop) journal.end()
    }
  } catch (error) {
    // What is wrong with the job itself will show again.
    if (!journal.replaying) throw error
  } finally {
    await job.return(undefined as never)
  }
}

/** Runs a job with checkpoints. It goes on from the store's, if that is the same job's, and gives the same result. */
export async function* resumable(backend: Backend, start: (device: Device) => JobSteps, keeping: Keeping): JobSteps {
  const found = loadCheckpoint(keeping.store, keeping.key)
  const result = typeof found === 'object' ? yield* attempt(backend, start, keeping, found) : undefined
  if (result) return result
  if (found) keeping.tell(`${WHY_AFRESH[found === 'damaged' ? found : 'other']} The job starts from the beginning.`)
  return (yield* attempt(backend, start, keeping))!
}
