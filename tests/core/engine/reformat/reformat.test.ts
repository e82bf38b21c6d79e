import { expect, test } from 'vitest'
import { range } from '../../../../core/base/numbers'
import { finished } from '../../../../core/data/progress'
import { orientationOf, planeOf } from '../../../../core/data/review/reformat'
import { reformat } from '../../../../core/engine/reformat/reformat'
import { PATIENT_AXES, positionOf } from '../../../../core/geometry/grid'
import { placedMap, readDicom, resultOf, validatorErrors, written } from '../../../support/written-results'

const grid = { size: [20, 24, 12], voxel: [1, 1, 2], centre: [10, -20, 100] }
const volume = (valueAt, changes = {}) => placedMap({ grid, axes: PATIENT_AXES, ...changes }, valueAt)
const cut = (map, wanted, rest = {}) => finished(reformat(resultOf([map], rest), wanted))

function slicesOf({ maps: [map] }) {
  const area = map.grid.size[0] * map.grid.size[1]
  return range(map.grid.size[2]).map((z) => map.values.subarray(z * area, (z + 1) * area))
}

test('a thick slice is the mean, maximum or minimum of the thin ones in it', async () => {
  const levels = [5, 1, 9, 2, 2, 8, -4, 0, 7, 3, 3, 6]
  const source = volume(([, , z]) => levels[(z - 89) / 2])
  const firsts = async (wanted) =>
    slicesOf(await cut(source, { plane: 'axial', thickness: 6, ...wanted })).map(([value]) => +value.toFixed(4))
  expect(await firsts({})).toEqual([5, 4, 1, 4])
  expect(await firsts({ mode: 'mip' })).toEqual([9, 8, 7, 6])
  expect(await firsts({ mode: 'minip' })).toEqual([1, 2, -4, 3])
  expect(await firsts({ mode: 'mip', interval: 2, range: [104, 94] })).toEqual([8, 8, 8])
  expect(await firsts({ mode: 'minip', interval: 2, range: [90, 102] })).toEqual([1, 2, 2, -4])
  expect(await firsts({ thickness: 5, range: [88, 93] })).toEqual([(5 + 1 + 9 / 2) / 2.5])
  await expect(firsts({ range: [0, 50] })).rejects.toThrow('lie from 88 to 112 mm')
})

test.each([
  ['coronal', undefined, [1, 0, 0, 0, 0, -1]],
  ['sagittal', undefined, [0, 1, 0, 0, 0, -1]],
  ['axial', [30, 0, 0], [1, 0, 0, 0, Math.sqrt(0.75), 0.5]],
])('%s slices tilted by %j are valid DICOM, with each value at its own position', async (plane, tilt, cosines) => {
  const ramp = ([x, y, z]) => 30 * x + 10 * y - 20 * (z - 100)
  const { files } = await written(await cut(volume(ramp), { plane, tilt, thickness: 4, interval: 3 }), 'dicom')
  expect(validatorErrors(files()[0])).toEqual([])
  const images = readDicom(files())
  expect(images[0].ImageOrientationPatient).toEqual(cosines.map((cosine) => expect.closeTo(cosine, 5)))
  expect(images[0].SliceThickness).toBe(4)
  expect(images[1].SliceLocation - images[0].SliceLocation).toBeCloseTo(3)
  const isInside = (point) => point.every((at, axis) => Math.abs(at - grid.centre[axis]) < 6)
  const errors = images.flatMap(({ points, values }) =>
    points.flatMap((point, at) => (isInside(point) ? Math.abs(values[at] - ramp(point)) : [])),
  )
  expect(errors.length).toBeGreaterThan(200)
  expect(Math.max(...errors)).toBeLessThan(2)
})

test('an overlapping MIP of PET is valid DICOM and keeps a hot voxel whole', async () => {
  const hot = positionOf({ grid, axes: PATIENT_AXES }, [7, 9, 4]).join()
  const pet = volume((at) => (at.join() === hot ? 12 : 1), { quantity: { kind: 'activity' }, unit: 'SUV' })
  const result = await cut(pet, { plane: 'axial', thickness: 5, interval: 2.5, mode: 'mip' })
  expect(new Set(slicesOf(result).map((slice) => Math.max(...slice)))).toEqual(new Set([1, 12]))
  expect(validatorErrors((await written(result, 'dicom')).files()[0])).toEqual([])
})

test('what a reader was told of the source is said of the slices that it bears on', async () => {
  const origin = { attributes: {}, marks: { interpolatedSlices: [10] } }
  const told = { origin, report: { settings: { denoise: true } } }
  const flat = volume(() => 0)
  const axial = await cut(flat, { plane: 'axial', thickness: 6 }, told)
  expect(axial.origin.marks.interpolatedSlices).toEqual([3])
  const coronal = await cut(flat, { plane: 'coronal', thickness: 8 }, told)
  expect(coronal.origin.marks.interpolatedSlices).toEqual([0, 1, 2])
  expect(readDicom((await written(coronal, 'dicom')).files())[0].SeriesDescription).toMatch(/^AI DENOISED/)
})

test('a plane on screen is turned back into its name and tilt', () => {
  const oriented = { plane: 'sagittal', tilt: [12, -20, 7] }
  expect(orientationOf(planeOf(oriented))).toEqual(oriented)
})
