import type { ArrayId, Backend } from './backend'
import { Device } from './device'

/** The same device for one job. Disposing of it frees the arrays that the job has left. */
export function jobScope({ backend, budget }: Device): Device & Disposable {
  const held = new Set<ArrayId>()
  const counted = {
    allocate(id, shape) {
      backend.allocate(id, shape)
      held.add(id)
    },
    release(id) {
      if (held.delete(id)) backend.release(id)
    },
  } satisfies Partial<Backend>
  const scoped = new Proxy(backend, {
    get(target, name: keyof Backend) {
      const member = (counted as Partial<Backend>)[name] ?? target[name]
      return typeof member === 'function' ? member.bind(target) : member
    },
  })
  return Object.assign(new Device(scoped, budget), { [Symbol.dispose]: () => [...held].forEach(counted.release) })
}
