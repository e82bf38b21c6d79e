import { expect, test } from 'vitest'
import { viewCount } from '../../core/geometry/projection-plan'
import { quarterTurnsOf, sidesOf } from '../../native-gpu/simd/quarter-turns'
import { scanner, SCANNERS } from './scanners'

const SQUARE = SCANNERS['fan, a square slice and quarter turns']

test('views share their geometry where they lie whole quarter turns apart, on a square about the axis', () => {
  expect(viewCount(quarterTurnsOf(scanner(SQUARE).plan)!.plan)).toBe(7)
  for (const change of [{ centre: [0.1, 0, 0] }, { size: [18, 17, 1] }, { voxel: [0.8, 0.9, 2] }])
    expect(quarterTurnsOf(scanner({ ...SQUARE, grid: { ...SQUARE.grid, ...change } }).plan)).toBeUndefined()
})

test('a cone beam’s views share theirs only where most of the four lanes are filled', () => {
  const block = SCANNERS['cone, a square block and quarter turns']
  expect(sidesOf(scanner(block).plan)!.lanes.slice(0, 8)).toEqual([0, 1, 2, 3, 1, 2, 3, 0])
  expect(sidesOf(scanner({ ...block, angles: [0, 90, 10, 100, 20, 110, 30, 120, 40, 130] }).plan)).toBeUndefined()
})
