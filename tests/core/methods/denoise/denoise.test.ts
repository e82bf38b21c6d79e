import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { rod } from '../../../../core/data/phantoms/ellipsoid'
import { evenAngles } from '../../../../core/data/phantoms/simulate'
import { finished } from '../../../../core/data/progress'
import { reconstructImages } from '../../../../core/engine/reconstruct-images'
import { openModel } from '../../../../core/methods/denoise/model'
import { overTiles } from '../../../../core/methods/denoise/tiles'
import { ROOT } from '../../../../electron/files/paths'
import { randomValues, worstError } from '../../../support/arrays'
import { onEachDevice, openDevice } from '../../../support/devices'
import { onnxFile } from '../../../support/onnx-file'
import { deviationNear, ellipsoidScan, meanNear, run, scanner, WATER } from '../../../support/scans'
import { scratchFolder } from '../../../support/scratch'
import { denoisingScore, UNSEEN_PHANTOMS, unseenScan } from '../../../support/unseen-phantoms'
import { readDicom, validatorErrors, written } from '../../../support/written-results'

const SLICES = [1, 1, 'height', 'width']

function saved(bytes: Uint8Array | string, name = 'mine.onnx') {
  const path = join(scratchFolder(), name)
  writeFileSync(path, bytes)
  return path
}

const noisyScan = (rows = 1) => ({
  ...ellipsoidScan(
    [rod(0, 0, 85, WATER), rod(40, 10, 20, WATER / 2)],
    scanner({ columns: 64, rows, pixelSize: [6, 6] }),
    evenAngles(96),
    1e4,
  ),
  waterMu: WATER,
})

test.each(Object.keys(UNSEEN_PHANTOMS))(
  'on %s it beats the best Gaussian by 2 dB, and moves no region by 3 HU',
  async (kind) => {
    const device = await openDevice('cpu')
    for (const photons of [2e4, 1e5]) {
      const { gain, shift } = await denoisingScore(device, await unseenScan(device, UNSEEN_PHANTOMS[kind], photons))
      expect(gain).toBeGreaterThan(2)
      expect(shift).toBeLessThan(3)
    }
  },
)

test('tiles leave no seam', async () => {
  using model = await openModel()
  const values = randomValues([400, 48, 1], 1).map((value, at) => value + (at % 400 > 190 ? 5 : 0))
  const whole = await model.run(values, [400, 48, 1])
  const tiled = await finished(overTiles(model, values, [400, 48, 1]))
  // The last tile sees a mirror image past the border, where the whole image ends.
  const inner = (image) => image.filter((_, at) => at % 400 < 368)
  expect(worstError(inner(tiled), inner(whole))).toBeLessThan(1e-3)
})

test.each([
  [SLICES],
  [[1, 1, 16, 20]],
  [['batch', 1, 'depth', 'height', 'width']],
  [[1, 1, 4, 9, 'width']],
  [[1, 1, 2, 1]],
])('a model of shape %j sees every voxel once', async (shape) => {
  using model = await openModel(saved(onnxFile('Mul', shape, { constant: 2 })))
  const values = randomValues([shape[3] === 1 ? 3 : 131, 21, 7], 1)
  const doubled = await finished(overTiles(model, values, [values.length / 147, 21, 7]))
  expect(
    worstError(
      doubled,
      values.map((value) => 2 * value),
    ),
  ).toBeLessThan(1e-6)
})

test.each([
  ['is damaged', readFileSync(join(ROOT, 'assets', 'denoiser.onnx')).subarray(0, 90_000)],
  ['is damaged', 'not a model'],
  ['is damaged', ''],
  ['is damaged', onnxFile('NoSuchOperator', SLICES)],
  ['takes the shape [1, 3, height, width]', onnxFile('Identity', [1, 3, 'height', 'width'])],
  ['takes the shape [1, 10]', onnxFile('Identity', [1, 10])],
  ['too large', onnxFile('Identity', [1, 1, 1e5, 1e5])],
  ['takes float64', onnxFile('Identity', SLICES, { type: 'float64' })],
  ['of shape [1, 1, 1, 1] for [1, 1, 64, 64]', onnxFile('GlobalAveragePool', SLICES)],
  ['not numbers', onnxFile('Div', SLICES, { constant: 0 })],
])('a model that %s is refused by name', async (fault, bytes) => {
  const error = await openModel(saved(bytes)).catch((error) => error)
  expect([error.name, error.message]).toEqual(['InputError', expect.stringContaining(fault)])
  expect(error.message).toMatch(/^The denoising model mine.onnx /)
})

test('a model is given the unit that it asks for, and is never ignored in silence', async () => {
  const [device, scan] = [await openDevice('cpu'), noisyScan()]
  const water = async (settings, source = scan) =>
    meanNear((await run(device, source, { method: 'fbp', settings })).maps[0], [-20, 0], 30)
  const adding = (constant) => ({ denoise: true, denoiseModel: saved(onnxFile('Add', SLICES, { constant })) })
  const plain = await water({})
  expect((await water(adding(25))) - plain).toBeCloseTo(25, 2)
  expect((await water({ ...adding(WATER / 10), denoiseUnit: 'mu' })) - plain).toBeCloseTo(100, 2)
  await expect(water(adding(1), { ...scan, waterMu: undefined })).rejects.toThrow('Set waterMu')
  await expect(water({ ...adding(1), denoise: false })).rejects.toThrow('denoising is off')
  await expect(water({ denoise: true, denoiseModel: join(scratchFolder(), 'gone.onnx') })).rejects.toThrow(
    'gone.onnx was not found',
  )
})

test('it is off by default, and a result that used it says so in its warnings and its DICOM, also from images', async () => {
  const device = await openDevice('cpu')
  const plain = await run(device, noisyScan(), { method: 'fbp' })
  expect(JSON.stringify([plain.derivation, plain.report.warnings])).not.toMatch(/neural|denois/i)
  const series = {
    ...plain.maps[0],
    name: 'Series',
    modality: 'CT',
    kVp: 120,
    origin: { attributes: {} },
    warnings: [],
  }
  const result = await finished(reconstructImages(series, { method: 'fbp', settings: { denoise: true } }, device))
  expect(deviationNear(result.maps[0], [-20, 0], 30)).toBeLessThan(deviationNear(series, [-20, 0], 30) / 2)
  expect(result.report.warnings.join()).toContain('Denoised by a neural network')
  const files = (await written(result, 'dicom')).files()
  const [{ SeriesDescription, DerivationDescription }] = readDicom(files)
  expect(SeriesDescription).toContain('AI DENOISED')
  expect(DerivationDescription).toContain('denoised by a neural network')
  expect(validatorErrors(files[0])).toEqual([])
})

onEachDevice((open) => {
  test('as the prior between iterations it lowers the noise of a volume, and keeps its values', async () => {
    const [device, scan] = [await open(), noisyScan(2)]
    const [plain] = (await run(await openDevice('cpu'), scan, { method: 'fbp' })).maps
    const { maps, derivation } = await run(device, scan, {
      method: 'learned-prior',
      settings: { iterations: 3, subsets: 2 },
    })
    expect(deviationNear(maps[0], [-20, 0], 30)).toBeLessThan(deviationNear(plain, [-20, 0], 30) / 2)
    expect(Math.abs(meanNear(maps[0], [40, 10], 12) - 500)).toBeLessThan(15)
    expect(derivation).toContain('neural network')
  })
})
