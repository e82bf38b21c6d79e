import { expect, test } from 'vitest'
import { batches, range } from '../../../core/base/numbers'
import { seededRandom } from '../../../core/base/random'
import { decodeJpegLossless } from '../../../electron/dicom/jpeg-lossless'

// No tool at hand writes restart markers, so this is T.81's annex H with a five-bit code for every category.

const [COLUMNS, ROWS] = [7, 8]
const PREDICTORS = { 1: (left) => left, 7: (left, above) => (left + above) >> 1 }

function encodeStrip(values, predictor) {
  const predict = (i) =>
    i === 0
      ? 2 ** 15
      : i < COLUMNS
        ? values[i - 1]
        : i % COLUMNS === 0
          ? values[i - COLUMNS]
          : PREDICTORS[predictor](values[i - 1], values[i - COLUMNS])
  const bits = values.map((value, i) => {
    const difference = ((value - predict(i)) << 16) >> 16
    const size = 32 - Math.clz32(Math.abs(difference))
    const extra = difference < 0 ? difference + 2 ** size - 1 : difference
    return size.toString(2).padStart(5, '0') + (size % 16 === 0 ? '' : extra.toString(2).padStart(size, '0'))
  })
  const bytes = bits
    .join('')
    .match(/.{1,8}/g)
    .map((byte) => parseInt(byte.padEnd(8, '1'), 2))
  return bytes.flatMap((byte) => (byte === 0xff ? [0xff, 0] : [byte]))
}

function encode(values, predictor, stripRows) {
  const segment = (marker, body) => [0xff, marker, 0, body.length + 2, ...body]
  const strips = [...batches(values, stripRows * COLUMNS)].map((strip) => encodeStrip(strip, predictor))
  return Uint8Array.from([
    ...[0xff, 0xd8],
    ...segment(0xc3, [16, 0, ROWS, 0, COLUMNS, 1, 1, 0x11, 0]),
    ...segment(0xc4, [0, ...range(16).map((i) => (i === 4 ? 17 : 0)), ...range(17)]),
    ...(stripRows < ROWS ? segment(0xdd, [0, stripRows * COLUMNS]) : []),
    ...segment(0xda, [1, 1, 0, predictor, 0, 0]),
    ...strips.flatMap((strip, i) => [...strip, 0xff, i + 1 < strips.length ? 0xd0 + (i % 8) : 0xd9]),
  ])
}

test.each([
  [1, ROWS],
  [1, 1],
  [7, 3],
])('predictor %i in strips of %i rows is exact wherever the last bit falls', (predictor, stripRows) => {
  for (const seed of range(12)) {
    const random = seededRandom(seed)
    const values = range(COLUMNS * ROWS).map(() => (random() < 0.5 ? 0 : Math.floor(random() * 2 ** 16)))
    const decoded = new Uint8Array(decodeJpegLossless(encode(values, predictor, stripRows)))
    expect([...new Uint16Array(decoded.buffer)]).toEqual(values)
  }
})
