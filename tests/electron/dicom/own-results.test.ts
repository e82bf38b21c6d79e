import { expect, test } from 'vitest'
import { finished } from '../../../core/data/progress'
import { gapsIn, marksOf } from '../../../core/data/result/marks'
import { convertSeries } from '../../../core/engine/convert'
import { reformat } from '../../../core/engine/reformat/reformat'
import { PATIENT_AXES } from '../../../core/geometry/grid'
import { openSeries } from '../../../electron/dicom/open-series'
import { describeImages } from '../../../electron/workers/tasks/describe-images'
import { placedMap, readDicom, resultOf, validatorErrors, written } from '../../support/written-results'

const map = placedMap({ grid: { size: [5, 4, 6], voxel: [1, 1, 2], centre: [0, 0, 0] }, axes: PATIENT_AXES })
const labels = (origin) => marksOf(origin).map(({ label }) => label)

test.each([false, true])('a result that is opened again keeps its marks, made anonymous: %s', async (deidentify) => {
  const marks = { pixelSizeUnknown: true, sliceSpacingUnknown: true, shifted: true, interpolatedSlices: [2, 3] }
  const origin = { attributes: { LossyImageCompression: '01', StudyID: 'Longer than sixteen' }, simulated: true, marks }
  const { folder } = await written(resultOf([map], { origin }), 'dicom', { deidentify })
  const again = convertSeries(await openSeries(folder))
  expect(labels(again.origin)).toEqual(labels(origin))
  expect(labels(origin)).toHaveLength(6)
  expect(gapsIn(again.maps[0], again.origin.marks)).toMatchObject([{ from: -3, to: 3 }])
  const [{ scan }] = await describeImages(folder, {})
  expect(scan.marks.map(({ kind }) => kind)).toContain('simulated')
  const { files } = await written(again, 'dicom', { label: { description: scan.name } })
  expect(readDicom([files()[0]])[0].SeriesDescription).toMatch(/^SIMULATED (?!SIMULATED)/)
  expect(validatorErrors(files()[0])).toEqual([])
})

test('an SUV result that is opened again still says which inputs were edited', async () => {
  const origin = { attributes: {}, suv: { values: { weight: 70 }, replaced: { weight: 80 } } }
  const pet = { ...map, quantity: { kind: 'activity' }, unit: 'SUV' }
  const { folder } = await written(resultOf([pet], { origin }), 'dicom')
  expect(marksOf((await openSeries(folder)).origin)).toMatchObject([
    { sentence: 'SUV inputs were edited: weight 70 kg (header: 80 kg).' },
  ])
})

test('a MIP, and a mean of one, is no CT volume when it is opened again', async () => {
  const cut = (source, mode) => finished(reformat(source, { plane: 'axial', thickness: 4, mode }))
  const [mean, mip] = [await cut(resultOf([map]), 'mean'), await cut(resultOf([map]), 'mip')]
  const volumes = []
  for (const result of [mean, mip, await cut(mip, 'mean')])
    volumes.push((await describeImages((await written(result, 'dicom')).folder, {}))[0].scan.series.isCtVolume)
  expect(volumes).toEqual([true, false, false])
})
