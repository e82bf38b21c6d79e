import { InputError } from '../errors'
import { lengthOf, type ArrayId, type Backend } from './backend'
import { Device } from './device'

/** The same device for one job: it holds at most `mebibytes` of arrays, and frees what is left when disposed. */
export function jobScope({ backend }: Device, mebibytes = Infinity): Device & Disposable {
  const sizes = new Map<ArrayId, number>()
  let held = 0
  const counted = {
    allocate(id, shape) {
      const size = (4 * lengthOf(shape)) / 2 ** 20
      if (held + size > mebibytes) {
        throw new InputError(
          `This job needs more than the ${mebibytes} MiB of memory allowed. Allow more, or use fewer or larger voxels.`,
        )
      }
      backend.allocate(id, shape)
      sizes.set(id, size)
      held += size
    },
    release(id) {
      held -= sizes.get(id) ?? 0
      if (sizes.delete(id)) backend.release(id)
    },
  } satisfies Partial<Backend>
  const scoped = new Proxy(backend, {
    get(target, name: keyof Backend) {
      const member = (counted as Partial<Backend>)[name] ?? target[name]
      return typeof member === 'function' ? member.bind(target) : member
    },
  })
  return Object.assign(new Device(scoped), { [Symbol.dispose]: () => [...sizes.keys()].forEach(counted.release) })
}
