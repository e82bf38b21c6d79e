import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { lengthOf } from '../../core/device/backend'
import { pagedBackend } from '../../core/device/paging/paged-backend'
import { resumable } from '../../core/engine/checkpoints/resumable'

/** A store that holds its files in memory. */
export function memoryStore(freeBytes = Infinity) {
  const files = new Map<string, Float32Array>()
  const store = {
    files,
    text: undefined as string | undefined,
    write(name, offset, values) {
      const old = files.get(name) ?? new Float32Array()
      if (old.length < offset + values.length || !files.has(name)) {
        files.set(name, new Float32Array(Math.max(offset + values.length, 2 * old.length)))
        files.get(name).set(old)
      }
      files.get(name).set(values, offset)
    },
    read(name, offset, count) {
      const values = new Float32Array(count)
      values.set(files.get(name).subarray(offset, offset + count))
      return values
    },
    remove: (name) => void files.delete(name),
    freeBytes: () => freeBytes,
    note: () => store.text,
    commit: (note) => void (store.text = note),
    clear: () => (files.clear(), (store.text = undefined)),
  }
  return store
}

/** The same back end, which counts its projections and the most bytes that it held at once. */
export function watched(real) {
  const sizes = new Map()
  const seen = { held: 0, most: 0, projections: 0 }
  const before = {
    allocate(id, shape) {
      sizes.set(id, 4 * lengthOf(shape))
      seen.most = Math.max(seen.most, (seen.held += sizes.get(id)))
    },
    release: (id) => (seen.held -= sizes.get(id)),
  }
  const backend = new Proxy(real, {
    get: (target, name: string) =>
      typeof target[name] !== 'function'
        ? target[name]
        : (...args) => {
            before[name]?.(...args)
            if (/^(forward|back)/.test(name)) seen.projections++
            return target[name](...args)
          },
  })
  return { backend, seen }
}

/** A job as the command line and the app run it, with its files in memory. */
export function managed(backend, start, options = {}) {
  const { store = memoryStore(), arrayBytes = 2 ** 31, seconds = Infinity, key = 'job', told = [] } = options
  const limits = { arrayBytes, maxArrayBytes: 2 ** 31 }
  const keeping = { store, limits, key, seconds, tell: (sentence) => told.push(sentence) }
  return resumable(pagedBackend(backend, memoryStore(), arrayBytes), start, keeping)
}

export const allValues = ({ values }) => values.subarray(0, values.length)

/** `toEqual` is slow on large arrays. */
export const sameBits = (a, b) =>
  Buffer.from(allValues(a).slice().buffer).equals(Buffer.from(allValues(b).slice().buffer))

/** The step of the checkpoint in a job's folder, or 0. */
export function checkpointSteps(folder: string): number {
  const path = join(folder, 'checkpoint', 'checkpoint.json')
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')).checkpoint.steps : 0
}
