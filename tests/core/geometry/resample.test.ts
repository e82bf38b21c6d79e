import { expect, test } from 'vitest'
import { PATIENT_AXES, positionOf } from '../../../core/geometry/grid'
import { resampleOnto } from '../../../core/geometry/resample'
import { ramp, rampError } from '../../support/dicom-series'

const placement = { grid: { size: [9, 8, 7], voxel: [1, 1.5, 2], centre: [4, -3, 10] }, axes: PATIENT_AXES }
const values = Float32Array.from({ length: 9 * 8 * 7 }, (_, i) =>
  ramp(positionOf(placement, [i % 9, Math.floor(i / 9) % 8, Math.floor(i / 72)])),
)
const volume = { ...placement, values }

test('the same placement is an exact copy', () => {
  expect(resampleOnto(volume, placement, NaN).values).toEqual(values)
})

test('a turned, finer grid finds each value at its patient position', () => {
  const axes = [
    [0.6, 0.8, 0],
    [0, 0, 1],
    [0.8, -0.6, 0],
  ]
  const grid = { size: [5, 6, 4], voxel: [0.7, 0.9, 0.8], centre: [4.3, -2.6, 9] }
  expect(rampError(resampleOnto(volume, { grid, axes }, NaN))).toBeLessThan(0.02)
})

test('the outermost voxels reach to their faces, and the fill value lies beyond', () => {
  const at = (x) =>
    resampleOnto(
      volume,
      { grid: { size: [1, 1, 1], voxel: [1, 1, 1], centre: [x, -3, 10] }, axes: PATIENT_AXES },
      -1000,
    )
  expect(at(8.4).values[0]).toBeCloseTo(ramp([8, -3, 10]))
  expect(at(8.6).values[0]).toBe(-1000)
})
