import { expect, test } from 'vitest'
import { mean, range } from '../../../core/base/numbers'
import { findFaultyPixels } from '../../../core/corrections/faulty-pixels'
import { builtInScan } from '../../../core/data/phantoms/built-in'
import { finished } from '../../../core/data/progress'
import { reconstruct } from '../../../core/engine/reconstruct'
import { openDevice } from '../../support/devices'
import { ellipsoidScan, scanner, WATER } from '../../support/scans'

test.each([1, 2, 5])('%i slices cut from a tall cone scan read true to their outermost one', async (slices) => {
  const geometry = scanner({ type: 'cone', columns: 48, rows: 24, pixelSize: [8, 8] })
  const body = [{ centre: [0, 0, 0], radii: [80, 70, 400], value: WATER }]
  const scan = ellipsoidScan(
    body,
    geometry,
    range(72).map((view) => 5 * view),
    1e6,
  )
  const voxel = (8 * 570) / 1040
  const recipe = { method: 'pwls', size: [8, 8, slices], voxel: [voxel, voxel, voxel], units: 'mu' } as const
  const [{ values }] = (await finished(reconstruct(scan, recipe, await openDevice('cpu')))).maps
  for (const slice of range(slices)) {
    expect(Math.abs(mean(values.subarray(64 * slice, 64 * (slice + 1))) / WATER - 1)).toBeLessThan(0.005)
  }
})

test('the top of a skull is not taken for faulty pixels', async () => {
  const { channels, geometry } = builtInScan('head')
  expect(await findFaultyPixels(channels[0], geometry)).toEqual([])
})
