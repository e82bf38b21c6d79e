import fc from 'fast-check'
import { expect, test } from 'vitest'
import { range, sum } from '../../../core/base/numbers'
import { evenAngles } from '../../../core/data/phantoms/simulate'
import { coverageOf } from '../../../core/geometry/coverage'

test.each([
  ['a sparse full turn', evenAngles(8), 360],
  ['a full turn with both ends', evenAngles(721, 360.5), 360],
  ['a full turn that lacks one view', evenAngles(360).slice(1), 360],
  ['a half turn', evenAngles(180, 180), 180],
  ['an arc across 0°, backwards', evenAngles(100, -200, 50), 200],
  ['a tomosynthesis sweep', evenAngles(11, 44, -20), 44],
])('the arc of %s is found', (_, angles, arc) => {
  expect(coverageOf(angles).arc).toBeCloseTo(arc, 6)
})

test('the views’ weights add up to the arc, whatever the angles', () => {
  const angles = fc.array(fc.double({ min: -720, max: 720, noNaN: true }), { minLength: 3, maxLength: 40 })
  fc.assert(
    fc.property(angles, (list) => {
      const { weights, arc } = coverageOf(list)
      expect(sum(weights)).toBeCloseTo(arc, 6)
    }),
    { seed: 1, numRuns: 200 },
  )
})

test('views that repeat an angle share its weight, and many turns are still a full one', () => {
  const angles = range(4).flatMap((turn) => evenAngles(90, 360, 360 * turn + (turn % 3) * 0.01))
  const { weights, arc } = coverageOf(angles)
  expect(arc).toBe(360)
  expect(sum(weights)).toBeCloseTo(360, 6)
  for (const weight of weights) expect(weight).toBeCloseTo(1, 6)
})
