import { expect, test } from 'vitest'
import { withinLimits } from '../../../../core/engine/preview/within-limits'

const LIMITS = { arrayBytes: 3e9, maxArrayBytes: 0 }

const forecastOf = (side: number, arrayBytes: number, streams = false) =>
  withinLimits(
    { seconds: 1, arrayBytes, bytes: arrayBytes + 2e8 },
    LIMITS,
    { size: [side, side, side], voxel: [1, 1, 1], centre: [0, 0, 0] },
    streams,
  )

test('a forecast tells what will go to the disk, and what would fit instead of what cannot', () => {
  expect(forecastOf(400, 2e9).doubt).toBeUndefined()
  expect(forecastOf(400, 5e9)).toMatchObject({ bytes: 3.2e9, doubt: expect.stringMatching(/2 GB.*on the disk/) })
  expect(forecastOf(1000, 4e10).doubt).toMatch(/would fit with 6[12]\d x/)
  expect(forecastOf(1000, 4e9, true).doubt).toMatch(/in slabs.*8 GB/)
  expect(forecastOf(1000, 4e9, true).bytes).toBeLessThan(2e9)
})
