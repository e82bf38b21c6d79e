import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { range } from '../../../core/base/numbers'
import { imageRefusal } from '../../../core/engine/reconstruct-images'
import { cross } from '../../../core/geometry/vector'
import { findMethod } from '../../../core/methods'
import { openSeries } from '../../../electron/dicom/open-series'
import { COLUMNS, ctSeries, ctSlice, rampError, ROWS, writeDicom } from '../../support/dicom-series'
import { outsideData } from '../../support/outside-data'
import { sharedFolder } from '../../support/scratch'
import { testWithData } from '../../support/test-with-data'

const at = sharedFolder()
const ROUNDING = 0.051
const TILT = [1, 0, 0, 0, 0.9483237, -0.3173047]
const rounded = range(40).map((i) => Number((i * 0.625).toFixed(1)))

function enhanced() {
  const slices = [4, 0, 2].map((z, i) => ctSlice('', [-8, 3, z], { RescaleSlope: i === 1 ? 0.05 : 0.1 }))
  const { ImagePositionPatient, ImageOrientationPatient, PixelSpacing, KVP, ...top } = slices[0].attributes
  const rescale = (RescaleSlope) => [{ RescaleSlope, RescaleIntercept: -10, RescaleType: 'HU' }]
  const attributes = {
    ...top,
    SOPClassUID: '1.2.840.10008.5.1.4.1.1.2.1',
    NumberOfFrames: 3,
    RescaleSlope: 99,
    SharedFunctionalGroupsSequence: [
      {
        PlaneOrientationSequence: [{ ImageOrientationPatient }],
        PixelMeasuresSequence: [{ PixelSpacing }],
        PixelValueTransformationSequence: rescale(0.1),
        CTXRayDetailsSequence: [{ KVP }],
        CTExposureSequence: [{ XRayTubeCurrentInmA: 200.2 }],
      },
    ],
    PerFrameFunctionalGroupsSequence: slices.map(({ attributes: own }, i) => ({
      PlanePositionSequence: [{ ImagePositionPatient: own.ImagePositionPatient }],
      PixelValueTransformationSequence: i === 1 ? rescale(0.05) : null,
    })),
  }
  return { path: at('enhanced/all'), attributes, pixels: slices.flatMap(({ pixels }) => pixels) }
}

const withPixels = (name, changes, first) => {
  const [slice] = ctSeries(at(name), [0], { RescaleSlope: 1, RescaleIntercept: 0, ...changes })
  return { ...slice, pixels: slice.pixels.map((_, i) => first[i] ?? 0) }
}

beforeAll(
  () =>
    void writeDicom([
      ...[6, 0, 4, 2].map((z, i) => ctSlice(join(at('even'), `I${i}`), [-8, 3, z], { RescaleSlope: 0.1 / (i + 1) })),
      ...[0, 2, 4].map((x) =>
        ctSlice(join(at('sagittal'), `I${x}`), [x, 3, 5], { ImageOrientationPatient: [0, 1, 0, 0, 0, -1] }),
      ),
      ...ctSeries(at('tilted'), [0, 2.5, 5, 7.5, 10], { ImageOrientationPatient: TILT }),
      ...ctSeries(at('uneven'), [0, 1.5, 3, 4.5, 8.5, 12.5, 16.5, 20.5]),
      ...ctSeries(at('thin-and-thick'), [0, 2.5, 7.5, 12.5, 17.5]),
      ...ctSeries(at('missing'), [0, 2, 4, 10, 12]),
      ...ctSeries(at('rounded'), rounded),
      ...ctSeries(at('rounded-missing'), rounded.toSpliced(17, 1)),
      enhanced(),
      withPixels('bits', { BitsStored: 12, HighBit: 11 }, [0x0fff, 0xf001, 0x0800]),
      withPixels('high-bit', { BitsStored: 12, HighBit: 15, PixelRepresentation: 0 }, [0xfff0, 0x001f, 0x8000]),
      withPixels('padding', { '0x00280120': ['US', 63536] }, [-2000, -1999, 5]),
      withPixels('padding-range', { '0x00280120': ['SS', -1500], '0x00280121': ['SS', -3000] }, [-3000, -1500, -1499]),
      withPixels('padding-outside', { BitsStored: 12, HighBit: 11, '0x00280120': ['SS', -32768] }, [-32768, 0, -7]),
    ]),
)

test('an even series is sorted by position and copied with each slice’s own rescale', async () => {
  const series = await openSeries(at('even'))
  expect(series.grid).toMatchObject({ size: [COLUMNS, ROWS, 4], voxel: [0.5, 0.75, 2] })
  expect(series).toMatchObject({ unit: 'HU', kVp: 120, warnings: [] })
  expect(series.origin.sourceImages).toHaveLength(4)
  expect(rampError(series)).toBeLessThan(ROUNDING)
})

test('a sagittal series keeps its own right-handed axes', async () => {
  const series = await openSeries(at('sagittal'))
  expect(series.axes[2]).toEqual(cross(series.axes[0], series.axes[1]))
  expect(rampError(series)).toBeLessThan(ROUNDING)
})

test('beam hardening is corrected in tilted slices, but not in a reformat', async () => {
  const refusalOf = async (name) => imageRefusal(findMethod('pwls-poly'), await openSeries(at(name)))
  expect(await refusalOf('sagittal')).toMatch(/axial plane/)
  expect(await refusalOf('tilted')).toBeUndefined()
})

test('a tilted series is unsheared, with air where no slice reached', async () => {
  const series = await openSeries(at('tilted'))
  const margin = series.grid.size[1] - ROWS + 1
  expect(series.warnings).toEqual([expect.stringMatching(/gantry tilt of 18.5°.*resampled/)])
  expect(rampError(series, (_, [, y]) => y >= margin && y < ROWS - 1)).toBeLessThan(ROUNDING)
  expect(series.values.filter((value) => value !== -1000)).toHaveLength(COLUMNS * ROWS * 5)
})

test.each([
  ['uneven', /unevenly spaced, with gaps from 1.5 mm to 4 mm/, 15],
  ['thin-and-thick', /unevenly spaced.*resampled by position to 2.5 mm/, 8],
  ['missing', /2 slices are missing.*from 4 mm to 10 mm/, 7],
])('%s slices are resampled by position', async (name, sentence, planes) => {
  const series = await openSeries(at(name))
  expect(series.warnings).toEqual([expect.stringMatching(sentence)])
  expect(series.grid.size[2]).toBe(planes)
  expect(rampError(series)).toBeLessThan(ROUNDING)
})

test('rounded positions are not taken for uneven ones', async () => {
  const [whole, holed] = [await openSeries(at('rounded')), await openSeries(at('rounded-missing'))]
  expect([whole.grid.size[2], holed.grid.size[2]]).toEqual([40, 40])
  expect(whole.warnings).toEqual([])
  expect(holed.warnings).toEqual([expect.stringMatching(/^1 slice is missing/)])
})

test('an enhanced object is read per frame, then shared, then top level', async () => {
  const series = await openSeries(at('enhanced/all'))
  expect(series.grid.size[2]).toBe(3)
  expect(rampError(series)).toBeLessThan(ROUNDING)
  expect(series.origin.attributes).toMatchObject({ KVP: 120, XRayTubeCurrent: 200, PixelSpacing: [0.75, 0.5] })
})

test.each([
  ['bits', [-1, 1, -2048]],
  ['high-bit', [4095, 1, 2048]],
  ['padding', [-1000, -1999, 5]],
  ['padding-range', [-1000, -1000, -1499]],
  ['padding-outside', [-1000, 0, -7]],
])('stored values: %s', async (name, expected) => {
  expect([...(await openSeries(at(name))).values.subarray(0, 3)]).toEqual(expected)
})

testWithData('a measured perfusion map is not taken for HU', async () => {
  const series = await openSeries(outsideData('dicom/enhanced-ct'))
  expect(series).toMatchObject({ unit: 'none', grid: { size: [512, 512, 2], voxel: [0.388672, 0.388672, 10] } })
  expect(series.grid.centre[2]).toBe(-154)
})
