import { beforeAll, expect, test } from 'vitest'
import { range } from '../../../core/base/numbers'
import { convertSeries } from '../../../core/engine/convert'
import { inspectDicom } from '../../../electron/dicom/inspect-dicom'
import { openSeries } from '../../../electron/dicom/open-series'
import { AS_PET, ctSeries, writeDicom } from '../../support/dicom-series'
import { sharedFolder } from '../../support/scratch'

const at = sharedFolder()
const STORED = [0, 11, 13, 900]
const UNSCALED = { RescaleSlope: null, RescaleIntercept: null, PixelRepresentation: 0 }
const REFORMAT = {
  ImageType: ['DERIVED', 'SECONDARY', 'REFORMATTED'],
  RescaleType: 'US',
  RescaleSlope: 1,
  RescaleIntercept: -1024,
}
const lut = (ModalityLUTType, descriptor, entries) => ({
  ...UNSCALED,
  ModalityLUTSequence: [{ ModalityLUTType, '0x00283002': ['US', descriptor], '0x00283006': ['US', entries] }],
})
const SHIFTED = STORED.map((value) => value - 1024)

/** The header's changes, the unit, the first values and the warning. */
const VALUES = {
  lut: [lut('HU', [4, 10, 16], [65536 - 1000, 40, 90, 300]), 'HU', [-1000, 40, 300, 300]],
  'lut-of-density': [lut('OD', [4, 10, 16], [5, 6, 7, 40000]), 'none', [5, 6, 40000, 40000]],
  'no-rescale': [UNSCALED, 'none', STORED, /Rescale Slope or Intercept.*not HU/],
  'no-intercept': [{ ...UNSCALED, RescaleSlope: 1, RescaleType: 'HU' }, 'none', STORED, /not HU/],
  'pet-with-no-slope': [{ ...AS_PET, ...UNSCALED }, 'relative', STORED, /not Bq\/ml/],
  reformat: [REFORMAT, 'HU', SHIFTED, /rescale type is unspecified/],
  'blood-flow': [{ ...REFORMAT, SeriesDescription: 'CBF' }, 'none', SHIFTED, /perfusion map/],
  'never-negative': [{ ...REFORMAT, RescaleIntercept: 0, PixelRepresentation: 0 }, 'none', STORED, /air/],
}

const NO_PLACE = { ImagePositionPatient: null }
const SIZES = {
  'stray-zero': [{ PixelSpacing: [0.4, 0, 0.4] }, [0.4, 0.4, 2], {}, /read as 0.4 by 0.4 mm/],
  zeros: [{ PixelSpacing: [0, 0] }, [1, 1, 2], { pixelSizeUnknown: true }, /pixel spacing.*not real/],
  'one-zero': [{ PixelSpacing: [0.4, 0] }, [1, 1, 2], { pixelSizeUnknown: true }, /pixel spacing.*not real/],
  absent: [{ PixelSpacing: null }, [1, 1, 2], { pixelSizeUnknown: true }, /no pixel size/],
  unspaced: [NO_PLACE, [0.5, 0.75, 1], { sliceSpacingUnknown: true }, /no slice spacing/],
}

const filesOf = (name, changes, implicit = false) =>
  ctSeries(at(name), [0, 2]).map(({ path, attributes, pixels }) => ({
    ...{ path, implicit, attributes: { ...attributes, ...changes } },
    pixels: range(pixels.length).map((i) => STORED[i % 4]),
  }))

beforeAll(
  () =>
    void writeDicom([
      ...Object.entries({ ...VALUES, ...SIZES }).flatMap(([name, [changes]]) => filesOf(name, changes)),
      ...filesOf('lut-implicit', VALUES.lut[0], true),
      ...filesOf('lut-short', lut('HU', [400, 0, 16], [1, 2, 3])),
      ...filesOf('zero-slope', { RescaleSlope: 0 }),
      ...ctSeries(at('gap'), [0, 2, 4, 10]),
    ]),
)

test.each(Object.entries({ ...VALUES, 'lut-implicit': VALUES.lut }))(
  'values: %s',
  async (name, [, unit, values, warning]) => {
    const series = await openSeries(at(name))
    expect([series.unit, ...series.values.subarray(0, 4)]).toEqual([unit, ...values])
    expect(series.warnings).toEqual(warning ? [expect.stringMatching(warning)] : [])
  },
)

test('values that cannot be had are refused with the cause', async () => {
  const [ct, pet] = [await openSeries(at('no-rescale')), await openSeries(at('pet-with-no-slope'))]
  expect(() => convertSeries(ct, { units: 'hu' })).toThrow(/Rescale Slope/)
  expect(() => convertSeries(pet, { units: 'suv', settings: { weight: 70 } })).toThrow(/Rescale Slope/)
  await expect(openSeries(at('lut-short'))).rejects.toThrow(/Modality LUT.*damaged/)
  await expect(openSeries(at('zero-slope'))).rejects.toThrow(/slope is 0/)
})

test.each(Object.entries(SIZES))('sizes: %s', async (name, [, voxel, marks, warning]) => {
  const { grid, origin, warnings } = await openSeries(at(name))
  expect([grid.voxel, origin.marks]).toEqual([voxel, marks])
  expect(warnings.join()).toMatch(warning)
})

test('a listing gives no size that is unknown, and interpolated planes are marked', async () => {
  expect((await inspectDicom(at('zeros'))).lines.join()).toMatch(/voxels of unknown size/)
  expect((await openSeries(at('gap'))).origin.marks).toEqual({ interpolatedSlices: [3, 4] })
})
