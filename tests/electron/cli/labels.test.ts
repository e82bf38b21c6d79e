import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { beforeAll, expect, test } from 'vitest'
import { lengthUnit, marksOf } from '../../../core/data/result/marks'
import { convertSeries } from '../../../core/engine/convert'
import { meaningOf } from '../../../core/formats/dicom-in/meaning'
import { positionOf } from '../../../core/geometry/grid'
import { openSeries } from '../../../electron/dicom/open-series'
import { sinoptic } from '../../support/command-line'
import { AS_PET, ctSeries, writeDicom } from '../../support/dicom-series'
import { WATER_MU, writeDiscScan } from '../../support/disc-scan'
import { sharedFolder } from '../../support/scratch'
import { readDicom } from '../../support/written-results'

const at = sharedFolder()

beforeAll(() => {
  writeDicom([
    ...ctSeries(at('head'), [0, 2, 4, 10, 12], { SeriesDescription: 'Head 4mm', SeriesNumber: 9001 }),
    ...ctSeries(at('unsized'), [0, 2]).map((file) => ({
      ...file,
      attributes: { ...file.attributes, PixelSpacing: null },
    })),
    ...ctSeries(at('pet'), [0, 2], { ...AS_PET, SeriesDescription: 'Body', PatientWeight: 80 }),
  ])
})

function made(out: string, ...args: string[]) {
  const { status, stderr } = sinoptic(at(''), ...args, '--out', out)
  expect(status, stderr).toBe(0)
  const slices = readDicom(readdirSync(at(`${out}/image`)).map((name) => at(`${out}/image/${name}`)))
  return { slices, stderr }
}

test('a result is named for its source and task, has a number of its own, and marks the slices that were made up', () => {
  const [one, two] = ['one', 'two'].map((out) => made(out, 'reconstruct', 'head', '--protocol', 'low DOSE').slices)
  expect(one[0].SeriesDescription).toBe('Head 4mm, Low dose')
  expect(new Set([one[0].SeriesNumber, two[0].SeriesNumber, 9001].map(Number)).size).toBe(3)
  const marked = one.filter(({ ImageComments }) => /^Interpolated slice/.test(ImageComments))
  expect(marked.map(({ ImagePositionPatient }) => Number(ImagePositionPatient[2]))).toEqual([6, 8])
})

test('the name and number can be given, and are checked before any work', () => {
  const [slice] = made('named', 'convert', 'head', '--series-description', 'Schädel', '--series-number', '12').slices
  expect([slice.SeriesDescription, Number(slice.SeriesNumber)]).toEqual(['Schädel', 12])
  expect(sinoptic(at(''), 'convert', 'head', '--out', 'no', '--series-number', '1.5').status).toBe(2)
  expect(sinoptic(at(''), 'convert', 'head', '--out', 'no', '--series-description', 'a\\b').status).toBe(2)
})

test('a dose that was typed is doubted, marked, and written into the header', () => {
  const {
    slices: [slice],
    stderr,
  } = made('suv', 'convert', 'pet', '--units', 'suv', '--set', 'dose=5.4')
  expect(stderr).toContain('mCi')
  expect(slice.SeriesDescription).toBe('Body, SUV (inputs edited)')
  expect(slice.ImageComments).toBe('SUV inputs were edited: dose 5.4 MBq (header: 200 MBq).')
  expect(Number(slice.RadiopharmaceuticalInformationSequence[0].RadionuclideTotalDose)).toBe(5.4e6)
})

test('a scan with no pixel size is marked until one is given, which scales lengths and attenuation', () => {
  const path = writeDiscScan(at(''))
  writeFileSync(path, readFileSync(path, 'utf8').replace('"pixelSize":[1,1],', ''))
  const [unknown] = made('px', 'reconstruct', path, '--method', 'fbp', '--size', '16,16,1').slices
  expect(unknown.ImageComments).toContain('lengths are pixels')
  expect(unknown.SeriesDescription).toContain('[1/px]')

  const { stderr } = sinoptic(
    at(''),
    'reconstruct',
    path,
    '--method',
    'fbp',
    '--set',
    'pixelSize=0.25',
    '--format',
    'npy',
    '--out',
    'mm',
  )
  expect(stderr).not.toContain('no pixel size')
  const { grid, marks } = JSON.parse(readFileSync(at('mm/report.json'), 'utf8'))
  expect([grid.voxel, marks]).toEqual([[0.25, 0.25, 0.25], []])
  const [bytes, [nx, ny]] = [readFileSync(at('mm/image.npy')), grid.size]
  expect(bytes.readFloatLE(bytes.length - (4 * nx * (ny + 1)) / 2) / (4 * WATER_MU)).toBeCloseTo(1, 1)
})

test('images with no pixel size take one, about their first pixel', async () => {
  const series = await openSeries(at('unsized'))
  const {
    maps: [map],
    origin,
  } = convertSeries(series, { settings: { pixelSize: '0.5' } })
  expect([map.grid.voxel, positionOf(map, [0, 0, 0])]).toEqual([
    [0.5, 0.5, 2],
    [-8, 3, 0],
  ])
  expect([series.origin, origin].map((one) => lengthUnit(marksOf(one)))).toEqual(['px', 'mm'])
})

test('a map that is named for its source is read back as what it holds', () => {
  const header = {
    Modality: 'CT',
    Manufacturer: 'Sinoptic',
    RescaleSlope: 1,
    RescaleIntercept: -1024,
    SeriesDescription: 'Mono 50 keV, Iodine map',
  }
  const read = (RescaleType: string, LUTExplanation: string) =>
    meaningOf({ ...header, RescaleType, RealWorldValueMappingSequence: [{ LUTExplanation }] }).quantity
  expect(read('HU', 'Monoenergetic 70 keV [HU]')).toEqual({ kind: 'monoenergetic', keV: 70 })
  expect(read('MGML', 'Concentration of water [mg/ml]')).toEqual({ kind: 'concentration', material: 'water' })
})
