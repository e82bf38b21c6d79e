import { expect, test } from 'vitest'
import { viewCount } from '../../core/geometry/projection-plan'
import { quarterTurnsOf } from '../../native-gpu/simd/quarter-turns'
import { scanner, SCANNERS } from './scanners'

const SQUARE = SCANNERS['fan, a square slice and quarter turns']

test('views share their geometry where they lie whole quarter turns apart, on a square about the axis', () => {
  expect(viewCount(quarterTurnsOf(scanner(SQUARE).plan)!.plan)).toBe(7)
  for (const change of [{ centre: [0.1, 0, 0] }, { size: [18, 17, 1] }, { voxel: [0.8, 0.9, 2] }])
    expect(quarterTurnsOf(scanner({ ...SQUARE, grid: { ...SQUARE.grid, ...change } }).plan)).toBeUndefined()
})
