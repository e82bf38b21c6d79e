import { expect, test } from 'vitest'
import { borrowFloats, handBack } from '../../../core/base/spare-memory'

const LARGE = 2 ** 15

test('a buffer that was handed back is lent once more, and only once', () => {
  const first = borrowFloats(LARGE)
  handBack(first)
  handBack(first)
  expect(borrowFloats(LARGE + 1).buffer === first.buffer).toBe(false)
  expect(borrowFloats(LARGE).buffer === first.buffer).toBe(true)
  expect(borrowFloats(LARGE).buffer === first.buffer).toBe(false)
})

test('part of a buffer, or one that was never borrowed, stays its owner’s', () => {
  const [whole, own] = [borrowFloats(LARGE), new Float32Array(LARGE)]
  handBack(whole.subarray(1))
  handBack(own)
  expect([whole.buffer, own.buffer].includes(borrowFloats(LARGE).buffer)).toBe(false)
})
