import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { setImmediate } from 'node:timers/promises'
import '../../core/device/disposal'
import { lengthOf, strided, type ArrayId, type Backend } from '../../core/device/backend'
import { ColumnFilter } from './filter'
import { Formulas, type StoredArray } from './formulas'
import { Heap } from './heap'
import { Helix } from './helix'
import { Lines } from './lines'
import { Pool } from './pool'
import { Projection } from './projection'
import { instantiate } from './tasks'

/** Bytes that a thread clears at a time. A new page costs far more than its filling, so all threads take a share of those. */
const CLEARED_PART = 2 ** 20
/** A larger array takes real memory only as it is filled. */
const MAX_TOUCHED = 2 ** 28

/** `folder` holds the built kernels and the threads' script. Work is done by the time each call returns. */
export async function openSimd(folder: string, threads: number): Promise<Backend> {
  const heap = new Heap()
  const pool = new Pool(heap.memory, threads, join(folder, 'simd-thread.cjs'))
  const module = await WebAssembly.compile(await readFile(join(folder, 'kernels.wasm')))
  const clear = instantiate({ module, name: 'clear' }, heap.memory)
  const clearPart = pool.load({ module, name: 'clearPart' })
  const clearing = heap.allocate(12).address
  heap.clear = (address, bytes) => {
    if (bytes < 4 * CLEARED_PART) return clear(address, bytes, 0)
    new Uint32Array(heap.memory.buffer, clearing, 3).set([address, bytes, CLEARED_PART])
    pool.run(clearPart, clearing, Math.ceil(bytes / CLEARED_PART))
  }

  const arrays = new Map<ArrayId, StoredArray>()
  const stored = (id: ArrayId) => arrays.get(id)!
  const address = (id: ArrayId) => stored(id).block.address
  const formulas = new Formulas(heap, pool, stored)
  const projection = new Projection(heap, pool, module)
  const helix = new Helix(heap, pool, module)
  const lines = new Lines(heap, pool, module)
  const filter = new ColumnFilter(heap, pool, module)

  return {
    kind: 'cpu',
    name: `${threads} ${threads === 1 ? 'thread' : 'threads'}`,
    allocate: (id, shape) =>
      void arrays.set(id, { block: heap.allocate(4 * lengthOf(shape), 4 * lengthOf(shape) <= MAX_TOUCHED), shape }),
    release(id) {
      arrays.get(id)?.block[Symbol.dispose]()
      arrays.delete(id)
    },
    write: (id, offset, values) => heap.floats(address(id) + 4 * offset, values.length).set(values),
    async read(id, offset, count, stride = 1) {
      const first = address(id) + 4 * offset
      return stride === 1 ? heap.copyOf(first, count) : strided((length) => heap.floats(first, length), count, stride)
    },
    evaluate: (program, bindings, targets) => formulas.evaluate(program, bindings, targets),
    reduce: async (program, bindings, reduction) => formulas.reduce(program, bindings, reduction),
    forward: (plan, volume, projections) => projection.forward(plan, address(volume), address(projections)),
    back: (plan, projections, volume) => projection.back(plan, address(projections), address(volume)),
    backFiltered: (plan, projections, volume, rowWidth) =>
      projection.back(plan, address(projections), address(volume), rowWidth),
    backHelical: (plan, projections, volume) => helix.back(plan, address(projections), address(volume)),
    forwardLines: (plan, volume, sinogram) => lines.forward(plan, address(volume), address(sinogram)),
    backLines: (plan, sinogram, volume) => lines.back(plan, address(sinogram), address(volume)),
    forwardEvents: (plan, volume, values) => lines.forwardEvents(plan, address(volume), address(values)),
    backEvents: (plan, values, volume) => lines.backEvents(plan, address(values), address(volume)),
    filterColumns: (id, taps) => filter.apply(address(id), stored(id).shape, taps),
    // Kernels block this thread, so this is where signals and messages get their turn.
    finish: () => setImmediate(),
    async close() {
      arrays.clear()
      await pool.close()
    },
  }
}
