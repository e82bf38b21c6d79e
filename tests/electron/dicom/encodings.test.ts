import { execFileSync } from 'node:child_process'
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import fc from 'fast-check'
import { beforeAll, expect, test } from 'vitest'
import { range } from '../../../core/base/numbers'
import { seededRandom } from '../../../core/base/random'
import { openSeries } from '../../../electron/dicom/open-series'
import { COLUMNS, ctSeries, ROWS, writeDicom } from '../../support/dicom-series'
import { sharedFolder } from '../../support/scratch'

const at = sharedFolder()
const AREA = COLUMNS * ROWS

const ENCODERS = {
  explicit: ['dcmconv', '+te', '-e'],
  implicit: ['dcmconv', '+ti'],
  'big-endian': ['dcmconv', '+tb'],
  deflated: ['dcmconv', '+td'],
  'bare-implicit': ['dcmconv', '-F', '+ti'],
  'bare-explicit': ['dcmconv', '-F', '+te', '+g'],
  'bare-big-endian': ['dcmconv', '-F', '+tb'],
  rle: ['dcmcrle'],
  'jpeg-lossless': ['dcmcjpeg', '+e1'],
  'jpeg-predictor-6': ['dcmcjpeg', '+el', '+sv', '6'],
  'jpeg-fragments': ['dcmcjpeg', '+e1', '+fs', '1', '-ot'],
  'jpeg-ls': ['dcmcjpls'],
  'jpeg-2000': ['gdcmconv', '--j2k'],
}

/** Bits stored, whether signed, and frames. */
const LAYOUTS = { 'signed-13': [13, 1, 1], 'unsigned-12': [12, 0, 1], 'signed-16': [16, 1, 3], 'unsigned-8': [8, 0, 1] }

function noise(name, [bits, signed, frames]) {
  const random = seededRandom(bits)
  const [slice] = ctSeries(at(name), [2], {
    BitsAllocated: bits > 8 ? 16 : 8,
    BitsStored: bits,
    HighBit: bits - 1,
    PixelRepresentation: signed,
    NumberOfFrames: frames,
    RescaleSlope: 1,
    RescaleIntercept: 0,
    ...(frames > 1 && { SOPClassUID: '1.2.840.10008.5.1.4.1.1.2.1' }),
  })
  // Noise in runs, with the extremes at the start, keeps the codecs from giving up on it.
  const levels = [0, 2 ** bits - 1, ...range((AREA * frames) / 4).map(() => Math.floor(random() * 2 ** bits))]
  return { ...slice, pixels: range(AREA * frames).map((i) => levels[i >> 2] - signed * 2 ** (bits - 1)) }
}

const sources = Object.fromEntries(Object.entries(LAYOUTS).map(([name, layout]) => [name, noise(name, layout)]))

const NAMES = [
  ['ISO_IR 100', 'Müller^Zoë'],
  ['ISO_IR 101', 'Wałęsa^Łucja'],
  ['ISO_IR 109', 'Ħal^Ġużè'],
  ['ISO_IR 110', 'Bērziņš^Jānis'],
  ['ISO_IR 126', 'Διονυσιος'],
  ['ISO_IR 127', 'قباني^لنزار'],
  ['ISO_IR 138', 'שרון^דבורה'],
  ['ISO_IR 144', 'Люксембург'],
  ['ISO_IR 148', 'Çavuşoğlu'],
  ['ISO_IR 166', 'นามสกุล'],
  ['ISO_IR 13', 'ﾔﾏﾀﾞ^ﾀﾛｳ'],
  ['ISO_IR 192', 'Wang^XiaoDong=王^小東'],
  ['GB18030', 'Wang^XiaoDong=王^小东'],
  ['GBK', '乗^淺'],
  [['', 'ISO 2022 IR 87'], 'Yamada^Tarou=山田^太郎=やまだ^たろう'],
  [['ISO 2022 IR 13', 'ISO 2022 IR 87'], 'ﾔﾏﾀﾞ^ﾀﾛｳ=山田^太郎'],
  [['', 'ISO 2022 IR 87', 'ISO 2022 IR 159'], 'Mori^Ogai=森^鷗外'],
  [['', 'ISO 2022 IR 149'], 'Hong^Gildong=洪^吉洞=홍^길동'],
  [['ISO 2022 IR 100', 'ISO 2022 IR 144'], 'Zoë^Люкс'],
  [null, 'Müller^Zoë'],
]

function encode(encoding, from, to) {
  const [program, ...options] = ENCODERS[encoding]
  execFileSync(program, [...options, from, to], { stdio: 'pipe' })
  return to
}

beforeAll(
  () =>
    void writeDicom([
      ...Object.values(sources),
      ...ctSeries(at('three'), [0, 2, 4], { ProcedureCodeSequence: [{ CodeValue: 'A' }] }),
      { ...noise('twos-complement', [13, 0, 1]) },
      ...NAMES.flatMap(([SpecificCharacterSet, PatientName], i) =>
        ctSeries(at(`name-${i}`), [0], {
          SpecificCharacterSet,
          PatientName,
          OtherPatientIDsSequence: [{ PatientName }],
        }),
      ),
    ]),
)

test.each(Object.keys(ENCODERS))('%s gives the stored values exactly', async (encoding) => {
  for (const [name, { path, pixels }] of Object.entries(sources)) {
    const { values } = await openSeries(encode(encoding, path, at(`${name}.${encoding}`)))
    expect(values, name).toEqual(Float32Array.from(pixels))
  }
})

test('signed values in an unsigned 13-bit JPEG 2000 codestream get their sign back', async () => {
  const path = encode('jpeg-2000', at('twos-complement/I0'), at('twos-complement.j2k'))
  execFileSync('dcmodify', ['-nb', '-m', 'PixelRepresentation=1', path])
  const expected = noise('', [13, 0, 1]).pixels.map((value) => (value >= 4096 ? value - 8192 : value))
  expect((await openSeries(path)).values).toEqual(Float32Array.from(expected))
})

test('a file that starts at its meta header is read', async () => {
  writeFileSync(at('no-preamble'), readFileSync(sources['signed-13'].path).subarray(132))
  expect((await openSeries(at('no-preamble'))).values).toEqual(Float32Array.from(sources['signed-13'].pixels))
})

test.each(['jpeg-lossless', 'rle', 'implicit'])('the old file header, left in %s, is passed over', async (encoding) => {
  const { path, pixels } = sources['signed-13']
  const [old, made] = [path, encode(encoding, path, at('two-headers'))].map((file) => readFileSync(file))
  const end = (bytes) => 144 + bytes.readUInt32LE(140)
  const parts = [made.subarray(0, end(made)), old.subarray(132, end(old)), made.subarray(end(made))]
  writeFileSync(at('two-headers'), Buffer.concat(parts))
  expect((await openSeries(at('two-headers'))).values).toEqual(Float32Array.from(pixels))
})

test.each(NAMES.map((row, i) => [...row, i]))('%s: %s', async (_, PatientName, i) => {
  const { origin } = await openSeries(at(`name-${i}`))
  expect(origin.attributes).toMatchObject({ PatientName, OtherPatientIDsSequence: [{ PatientName }] })
})

/** Three slices, of which the middle one is in the given encoding and is there to be damaged. */
function victim(encoding) {
  const folder = at(`damaged-${encoding}`)
  mkdirSync(folder, { recursive: true })
  for (const name of ['I0', 'I2']) copyFileSync(at('three', name), `${folder}/${name}`)
  const bytes = readFileSync(encode(encoding, at('three/I1'), `${folder}/I1`))
  const openWith = (damaged, options?) => (writeFileSync(`${folder}/I1`, damaged), openSeries(folder, options))
  return { bytes, openWith }
}

const FUZZED = ['explicit', 'bare-implicit', 'big-endian', 'deflated', 'rle', 'jpeg-lossless', 'jpeg-ls', 'jpeg-2000']
const runs = { seed: 4, numRuns: 25 }

test.each(FUZZED)('a truncated %s file is named, and the rest is read', async (encoding) => {
  const { bytes, openWith } = victim(encoding)
  const intact = await openWith(bytes)
  // The last bytes may be only a delimiter or padding.
  const truncation = fc.asyncProperty(fc.nat(bytes.length - 12), async (length) => {
    const { values, warnings } = await openWith(bytes.subarray(0, length))
    expect(warnings.join()).toMatch(/I1 was skipped/)
    expect(values.subarray(AREA)).toEqual(intact.values.subarray(2 * AREA))
  })
  await fc.assert(truncation, runs)
})

test.each(FUZZED)('changed bytes in a %s file never stop the rest', async (encoding) => {
  const { bytes, openWith } = victim(encoding)
  const change = fc.tuple(fc.noBias(fc.nat(Math.min(bytes.length, 1200) - 1)), fc.nat(255))
  const mutation = fc.asyncProperty(fc.array(change, { minLength: 1, maxLength: 4 }), async (changes) => {
    const damaged = Buffer.from(bytes)
    for (const [place, byte] of changes) damaged[place] = byte
    const { origin } = await openWith(damaged)
    expect(origin.sourceImages.length).toBeGreaterThanOrEqual(2)
  })
  await fc.assert(mutation, runs)
})
