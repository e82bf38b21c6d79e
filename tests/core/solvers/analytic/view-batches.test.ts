import fc from 'fast-check'
import { expect, test } from 'vitest'
import { range } from '../../../../core/base/numbers'
import { batchesByQuarterTurns } from '../../../../core/solvers/analytic/view-batches'

test('each view comes once, in a batch that is not too large', () => {
  const steps = fc.constantFrom(1, -0.4, 0.7, 45, 90, 360 / 1001)
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 800 }), steps, fc.integer({ min: 32, max: 96 }), (views, step, maxViews) => {
      const angles = range(views).map((view) => 13 + view * step)
      const batches = batchesByQuarterTurns(angles, maxViews)
      expect(batches.flat().sort((a, b) => a - b)).toEqual(range(views))
      expect(Math.max(...batches.map(({ length }) => length))).toBeLessThanOrEqual(maxViews)
    }),
    { seed: 1, numRuns: 40 },
  )
})

test('views a quarter turn apart come together, and others keep their order', () => {
  const circle = (views) => range(views).map((view) => (-360 * view) / views)
  expect(batchesByQuarterTurns(circle(24), 8)[1]).toEqual([2, 3, 8, 9, 14, 15, 20, 21])
  expect(batchesByQuarterTurns(circle(25), 8).flat()).toEqual(range(25))
})
