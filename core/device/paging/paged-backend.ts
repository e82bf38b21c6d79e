import type { ArrayId, Backend } from '../backend'
import { callsTo, inputsOf, outputsOf } from '../calls'
import { Pages } from './pages'
import type { Store } from './store'

/**
 * A back end for arrays of any total size, of which `backend` holds at most `capacity` bytes. Calls go straight
 * through while all fits. Moving an array out takes a read, which must be awaited, so calls then wait in a queue.
 */
export function pagedBackend(backend: Backend, store: Store, capacity: number): Backend {
  const pages = new Pages(backend, store, capacity)
  /** The arrays that each waiting call uses. */
  const waiting: (readonly ArrayId[])[] = []
  let last: Promise<unknown> = Promise.resolve()

  /** After a failure the queue never empties, so every later answer fails too. */
  function queued<T>(ids: readonly ArrayId[], work: () => T | Promise<T>): Promise<T> {
    waiting.push(ids)
    const outcome = last.then(async () => {
      const value = await work()
      waiting.shift()
      return value
    })
    outcome.catch(() => undefined)
    last = outcome
    return outcome
  }

  const inTurn = <T>(ids: readonly ArrayId[], work: () => T) => (waiting.length > 0 ? queued(ids, work) : work())

  return {
    kind: backend.kind,
    name: backend.name,
    allocate: (id, shape) => pages.add(id, shape),
    release: (id) => void inTurn([id], () => pages.remove(id)),
    write(id, offset, values) {
      if (waiting.length === 0) pages.admit([id])
      // New data go straight to the store, so that a whole scan never waits in the queue.
      const free = !pages.isResident(id) && !waiting.some((ids) => ids.includes(id))
      if (waiting.length === 0 || free) return pages.write(id, offset, values)
      const copy = values.slice()
      void queued([id], () => pages.write(id, offset, copy))
    },
    read: async (id, offset, count, stride) => inTurn([id], () => pages.read(id, offset, count, stride)),
    ...callsTo((call) => {
      const ids = [...inputsOf(call), ...outputsOf(call)]
      if (waiting.length === 0 && pages.admit(ids)) return pages.perform(call)
      return queued(ids, () => pages.makeRoomAndPerform(call)) as Promise<number[]>
    }),
    finish: async () => inTurn([], () => backend.finish()),
    close: () => backend.close(),
  }
}
