import { expect, test } from 'vitest'
import { measureSphere } from '../../../core/engine/measure'
import { PATIENT_AXES, positionOf } from '../../../core/geometry/grid'
import { resultOf } from '../../support/written-results'

function petOf(valueAt, attributes = {}) {
  const placement = { grid: { size: [41, 37, 25], voxel: [1.5, 2, 3], centre: [5, -5, 100] }, axes: PATIENT_AXES }
  const values = Float32Array.from({ length: 41 * 37 * 25 }, (_, at) =>
    valueAt(positionOf(placement, [at % 41, Math.floor(at / 41) % 37, Math.floor(at / 41 / 37)])),
  )
  const map = { name: 'image', quantity: { kind: 'activity' }, unit: 'SUV', ...placement, values }
  return resultOf([map], { origin: { attributes } })
}

const from = (centre, point) => Math.hypot(...centre.map((mm, axis) => point[axis] - mm))
const SPHERE = { centre: [7, -3, 98], radius: 26 }

test('a cone of uptake has its closed forms, on unequal voxels', () => {
  // The mean of 1 - r/R within a radius a is 1 - 3a/4R.
  const cone = petOf((point) => Math.max(10 * (1 - from([5, -5, 100], point) / 30), 0))
  const found = measureSphere(cone, SPHERE, { threshold: 50 })
  expect(found.max).toBe(10)
  expect(found.peak).toBeCloseTo(10 * (1 - (0.75 * 6.204) / 30), 1)
  expect(found.mean).toBeCloseTo(6.25, 1)
  expect(found.millilitres / ((4 / 3) * Math.PI * 1.5 ** 3)).toBeCloseTo(1, 1)
  expect(found.total / 88.36).toBeCloseTo(1, 1)
  expect(found.warnings).toEqual([])
})

test('the peak is the hottest sphere, which need not hold the hottest voxel', () => {
  const pet = petOf((point) => (from([-10, -5, 100], point) < 1 ? 20 : from([17, -5, 100], point) < 11 ? 6 : 0))
  expect(measureSphere(pet, SPHERE, {})).toMatchObject({ max: 20, peak: expect.closeTo(6, 5) })
})

test('lean mass needs a height, and a sphere at or beyond the edge says so', () => {
  const body = { PatientWeight: 80, PatientSex: 'F' }
  const lean = measureSphere(
    petOf(() => 2, { ...body, PatientSize: 1.6 }),
    SPHERE,
    { lean: true },
  )
  expect(lean).toMatchObject({ unit: 'SUL', mean: expect.closeTo((2 * 9270) / (8780 + 244 * 31.25), 5) })
  const even = petOf(() => 2, body)
  expect(() => measureSphere(even, SPHERE, { lean: true })).toThrow('height')
  expect(measureSphere(even, { centre: [5, -5, 135], radius: 9 }, {}).warnings.join()).toContain('edge')
  expect(() => measureSphere(even, { centre: [5, -5, 900], radius: 9 }, {})).toThrow('holds no voxel')
})
