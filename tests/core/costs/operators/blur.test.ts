import { expect, test } from 'vitest'
import { sum } from '../../../../core/base/numbers'
import { blurred } from '../../../../core/costs/operators/blur'
import { uploadVolume, downloadVolume } from '../../../../core/device/layout'
import { openDevice } from '../../../support/devices'

test.each([1.5, 6, 25])('a Gaussian of %d mm has that width along each axis, and keeps the sum', async (fwhm) => {
  const device = await openDevice('cpu')
  const grid = { size: [61, 45, 31], voxel: [2, 3, 4], centre: [0, 0, 0] }
  const point = new Float32Array(61 * 45 * 31)
  point[point.length >> 1] = 1
  const values = await downloadVolume(blurred(device, grid, uploadVolume(device, grid, point), fwhm))
  const offsets = [
    (at) => 2 * ((at % 61) - 30),
    (at) => 3 * ((Math.floor(at / 61) % 45) - 22),
    (at) => 4 * (Math.floor(at / 2745) - 15),
  ]
  expect(sum(values)).toBeCloseTo(1, 5)
  for (const offset of offsets)
    expect(2.3548 * Math.sqrt(sum(values.map((value, at) => value * offset(at) ** 2)))).toBeCloseTo(fwhm, 1)
})
