// The measures of `npm run bench -- quality`, each against a case with a known answer.
import { expect, test } from 'vitest'
import { mean, range, rootMeanSquare, standardDeviation, sum } from '../core/base/numbers'
import { gaussian, seededRandom } from '../core/base/random'
import { Canvas, CORTEX, soft } from '../core/data/phantoms/anatomy/canvas'
import { oval } from '../core/data/phantoms/anatomy/curves'
import { detectability, edgeWidth, noiseSpectrumPeak } from './support/image-quality'
import { huError, noiseOf, softDiscs } from './support/painted-truth'

const [SIDE, PIXEL] = [96, 0.5]
const random = seededRandom(1)

function picture(valueAt: (x: number, y: number) => number) {
  const mm = (index: number) => (index - (SIDE - 1) / 2) * PIXEL
  const values = new Float32Array(SIDE * SIDE).map((_, at) => valueAt(mm(at % SIDE), mm(Math.floor(at / SIDE))))
  return { values, side: SIDE, pixel: PIXEL }
}

const PLACES = [-15, 0, 15].flatMap((x) => [-15, 0, 15].map((y) => [x, y] as const))

test.each([0.25, 0.6])('the spectrum of waves of %f cycles per mm in white noise peaks there', (frequency) => {
  const waves = range(7).map((turn) =>
    picture((x, y) => gaussian(random) + Math.sin(2 * Math.PI * frequency * (x * Math.cos(turn) + y * Math.sin(turn)))),
  )
  expect(Math.abs(noiseSpectrumPeak(waves, PLACES) - frequency)).toBeLessThan(0.02)
})

test.each([0.3, 0.9])('an edge blurred by a Gaussian of %f mm is 2.56 times as wide', (sigma) => {
  const bell = new Float64Array(400).map((_, k) => Math.exp(-(((k + 0.5) / 40 - 5) ** 2) / 2))
  const step = (depth: number) => sum(bell.subarray(0, Math.max(Math.round(40 * (depth / sigma + 5)), 0))) / 400
  const disc = picture((x, y) => 40 + 100 * step(6 - Math.hypot(x - 3, y + 2)) + 0.3 * gaussian(random))
  expect(edgeWidth([disc], [[3, -2]], 6) / (2.563 * sigma)).toBeCloseTo(1, 1)
})

test('in white noise the observer is the matched filter, whatever the anatomy, and its error is its scatter', () => {
  const [sigma, height] = [1.5, 0.4]
  const blobs = picture(
    (x, y) => height * Math.exp(-((((x + 22.5) % 15) - 7.5) ** 2 + (((y + 22.5) % 15) - 7.5) ** 2) / (2 * sigma ** 2)),
  )
  const anatomy = picture((x, y) => 30 * Math.sin(x / 3) * Math.cos(y / 4))
  const noisy = (share: number) =>
    range(6).map(() => ({
      ...anatomy,
      values: anatomy.values.map((value, at) => value + share * blobs.values[at] + gaussian(random)),
    }))
  const trials = range(40).map(() => detectability(noisy(1), noisy(0), PLACES, 3))
  const [values, errors] = [trials.map(({ value }) => value), trials.map(({ error }) => error)]
  const ideal = (height * Math.sqrt(Math.PI) * sigma) / PIXEL
  expect(Math.abs(mean(values) / ideal - 1)).toBeLessThan(0.06)
  expect(Math.abs(standardDeviation(values) / mean(errors) - 1)).toBeLessThan(0.3)
})

test('the HU error is that of soft tissue alone, and the noise is what differs between repeats', () => {
  const canvas = new Canvas(SIDE, PIXEL)
  canvas.fill([oval(0, 0, 22)], soft(40))
  canvas.fill([oval(8, 0, 4)], CORTEX)
  const repeats = range(3).map(() => picture((x, y) => (Math.hypot(x - 8, y) < 4 ? 900 : 47) + 2 * gaussian(random)))
  expect(huError(repeats, softDiscs(canvas))).toBeCloseTo(7, 0)
  expect(rootMeanSquare(noiseOf(repeats)[0].values)).toBeCloseTo(2, 1)
})
