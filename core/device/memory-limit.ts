import { InputError } from '../errors'
import { lengthOf, type ArrayId, type Backend } from './backend'

/** The same back end, except that it refuses to hold more than `mebibytes` of arrays. */
export function withMemoryLimit(backend: Backend, mebibytes: number): Backend {
  const sizes = new Map<ArrayId, number>()
  let held = 0
  const counted: Partial<Backend> = {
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
      backend.release(id)
      held -= sizes.get(id) ?? 0
      sizes.delete(id)
    },
  }
  return new Proxy(backend, {
    get(target, name: keyof Backend) {
      const member = counted[name] ?? target[name]
      return typeof member === 'function' ? member.bind(target) : member
    },
  })
}
