import fc from 'fast-check'
import { expect, test } from 'vitest'
import '../../core/device/disposal'
import { Heap } from '../../native-gpu/simd/heap'

test('blocks come zeroed, never overlap, and merge again when freed', () => {
  const steps = fc.array(fc.tuple(fc.integer({ min: 1, max: 5000 }), fc.boolean()), { maxLength: 60 })
  const heap = new Heap()
  fc.assert(
    fc.property(steps, (list) => {
      const live = []
      const free = ({ block, count, mark }) => {
        expect(heap.floats(block.address, count).every((value) => value === mark)).toBe(true)
        block[Symbol.dispose]()
      }
      list.forEach(([count, freeOne], index) => {
        const block = heap.allocate(4 * count)
        expect(heap.floats(block.address, count + 4).every((value) => value === 0)).toBe(true)
        heap.floats(block.address, count).fill(index + 1)
        live.push({ block, count, mark: index + 1 })
        if (freeOne) free(live.splice(count % live.length, 1)[0])
      })
      live.forEach(free)
      using whole = heap.allocate(2 ** 21)
      expect(whole.address).toBe(64)
    }),
    { seed: 1, numRuns: 50 },
  )
})

test('more than WebAssembly can address is refused in plain words', () => {
  expect(() => new Heap().allocate(2 ** 32)).toThrow(/more memory/)
})
