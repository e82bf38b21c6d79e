import { execFileSync } from 'node:child_process'
import { copyFileSync, mkdirSync } from 'node:fs'
import codecs from 'dcmjs-codecs'
import { beforeAll, expect, test } from 'vitest'
import { range } from '../../../core/base/numbers'
import { finished } from '../../../core/data/progress'
import { convertSeries } from '../../../core/engine/convert'
import { decompose } from '../../../core/engine/decompose'
import { inspectDicom } from '../../../electron/dicom/inspect-dicom'
import { openSeries } from '../../../electron/dicom/open-series'
import { openDevice } from '../../support/devices'
import { COLUMNS, ctSeries, ROWS, writeDicom } from '../../support/dicom-series'
import { sharedFolder } from '../../support/scratch'
import { readDicom, written } from '../../support/written-results'

const at = sharedFolder()
const run = (program, ...args) => execFileSync(program, args, { stdio: 'pipe' })
const WAVES = range(COLUMNS * ROWS).map((i) => Math.round(2000 + 1900 * Math.sin((i % COLUMNS) / 5 + i / 300)))
const SIGNED = WAVES.map((value) => value - 2000)
const UNSCALED = { RescaleSlope: 1, RescaleIntercept: 0 }
const TWELVE_BITS = { ...UNSCALED, BitsStored: 12, HighBit: 11, PixelRepresentation: 0 }

/** Encoded by OpenJPH, while Sinoptic decodes with OpenJPEG. */
function highThroughput(name, syntax, lossy, pixels, changes) {
  const { attributes, path } = ctSeries(at(name), [0], changes)[0]
  const image = new codecs.Context({
    ...{ width: COLUMNS, height: ROWS, bitsAllocated: 16, bitsStored: attributes.BitsStored, samplesPerPixel: 1 },
    ...{ pixelRepresentation: attributes.PixelRepresentation, photometricInterpretation: 'MONOCHROME2' },
    decodedBuffer: new Uint8Array(Int16Array.from(pixels).buffer),
  })
  const fragment = [...codecs.NativeCodecs.encodeHtJpeg2000(image, { lossy }).getEncodedBuffer()]
  return { path, attributes, syntax, fragment }
}

beforeAll(async () => {
  await codecs.NativeCodecs.initializeAsync()
  writeDicom([
    ...ctSeries(at('plain'), [0, 2], { ...TWELVE_BITS, KVP: 140 }).map((file) => ({ ...file, pixels: WAVES })),
    ...ctSeries(at('low'), [0, 2], { ...TWELVE_BITS, KVP: 80 }).map((file) => ({ ...file, pixels: WAVES })),
    highThroughput('ht', '.4.201', false, WAVES, TWELVE_BITS),
    highThroughput('ht-signed', '.4.202', false, SIGNED, UNSCALED),
    highThroughput('ht-lossy', '.4.203', true, SIGNED, { ...UNSCALED, LossyImageCompression: '00' }),
    highThroughput('jpeg-xl', '.4.110', false, WAVES, TWELVE_BITS),
    highThroughput('unsaid', '.1', false, WAVES, TWELVE_BITS),
  ])
})

test.each([
  ['8-bit JPEG', ['dcmcjpeg', '+eb'], 'dcmdjpeg', 'ISO_10918_1'],
  ['12-bit JPEG', ['dcmcjpeg', '+ee'], 'dcmdjpeg', 'ISO_10918_1'],
  ['near-lossless JPEG-LS', ['dcmcjpls', '+en'], 'dcmdjpls', 'ISO_14495_1'],
])(
  '%s reads as DCMTK decodes it, and is marked though its header denies the loss',
  async (name, encoder, decoder, method) => {
    run(...encoder, at('plain/I0'), at(name))
    run(decoder, at(name), at(`${name}.decoded`))
    run('dcmodify', '-nb', '-m', 'LossyImageCompression=00', '-imt', '-e', 'LossyImageCompressionMethod', at(name))
    const [ours, theirs] = [await openSeries(at(name)), await openSeries(at(`${name}.decoded`))]
    expect(ours.values).toEqual(theirs.values)
    expect(Math.max(...WAVES.map((value, i) => Math.abs(value - ours.values[i])))).toBeLessThan(100)
    expect(ours.origin.attributes).toMatchObject({ LossyImageCompression: '01', LossyImageCompressionMethod: method })
    expect([ours.origin.marks, theirs.origin.marks]).toEqual([{ lossy: true }, { lossy: true }])
  },
)

test('High-Throughput JPEG 2000 is exact where it is lossless, and marked where it is not', async () => {
  expect(await openSeries(at('ht'))).toMatchObject({ values: Float32Array.from(WAVES), warnings: [] })
  expect(await openSeries(at('ht-signed'))).toMatchObject({ values: Float32Array.from(SIGNED), warnings: [] })
  const { values, origin } = await openSeries(at('ht-lossy'))
  expect(Math.max(...SIGNED.map((value, i) => Math.abs(value - values[i])))).toBeLessThan(30)
  expect(origin.marks).toEqual({ lossy: true })
})

test('a compression that cannot be read is named', async () => {
  await expect(openSeries(at('jpeg-xl'))).rejects.toThrow(/JPEG XL/)
  await expect(openSeries(at('unsaid'))).rejects.toThrow(/compressed, but its header does not say how/)
})

test('one lossy slice marks all that is made from its series', async () => {
  mkdirSync(at('partly'))
  copyFileSync(at('plain/I0'), at('partly/I0'))
  run('dcmcjpeg', '+ee', '+un', at('plain/I1'), at('partly/I1'))
  const [lossy, exact] = [await openSeries(at('partly')), await openSeries(at('low'))]
  expect((await inspectDicom(at('partly'))).lines.join()).toMatch(/lossy/)
  expect(convertSeries(exact).report.lossy).toBeUndefined()
  for (const result of [convertSeries(lossy), await finished(decompose([exact, lossy], {}, await openDevice('cpu')))]) {
    expect(result.report).toMatchObject({
      lossy: true,
      warnings: expect.arrayContaining([expect.stringMatching(/with loss/)]),
    })
    const [image] = readDicom((await written(result, 'dicom', { deidentify: true })).files(result.maps[0].name))
    expect(image).toMatchObject({
      LossyImageCompression: '01',
      DerivationDescription: expect.stringMatching(/with loss/),
    })
  }
})
