import { expect, test, vi } from 'vitest'
import { mean, range } from '../../../../../core/base/numbers'
import { applied, inverse } from '../../../../../core/base/numerics/matrix'
import { neighbourPairs } from '../../../../../core/costs/roughness'
import { orderedSubsets } from '../../../../../core/costs/subsets'
import { evenAngles } from '../../../../../core/data/phantoms/simulate'
import {
  impulseResponse,
  inSpace,
  meanWidth,
  penaltySpectrum,
  spectrumOf,
  widthsOf,
} from '../../../../../core/methods/ct/pwls/impulse-response'
import { plainWeightFor } from '../../../../../core/methods/ct/pwls/requested-width'
import { randomValues, worstError } from '../../../../support/arrays'
import { openDevice } from '../../../../support/devices'
import { resolutionStudy } from '../../../../support/resolution-study'
import { ellipsoidScan, problemOf, scanner } from '../../../../support/scans'
import { separateResponses, separateWeights } from '../../../../support/separate-parts'

const AXES = [
  { offset: [1, 0, 0], weight: 1 },
  { offset: [0, 1, 0], weight: 1 },
]
const flat = ({ real, imaginary }) => [...real, ...imaginary]
const lopsided = (side) => Float64Array.from(randomValues([side, side, 1], 1, 0.2, 3))

test('with separate penalties, both responses and their leaks equal a dense solve', () => {
  const side = 8
  const all = range(side * side)
  const circulant = (kernel) =>
    all.map((j) => all.map((k) => kernel[((Math.floor(j / side) - Math.floor(k / side)) & 7) * side + ((j - k) & 7)]))
  const kernel = inSpace({ real: lopsided(side), imaginary: new Float64Array(side * side) })
  const [re, im] = [circulant(kernel.real), circulant(kernel.imaginary)]
  const stacked = [
    ...all.map((j) => [...re[j], ...im[j].map((entry) => -entry)]),
    ...all.map((j) => [...im[j], ...re[j]]),
  ]

  // C'C of first differences on the real part, and of second differences on the imaginary part.
  const alongBothAxes = (taps) => all.map((k) => (k < side ? taps[k] : 0) + (k % side === 0 ? taps[k / side] : 0))
  const [first, second] = [
    [2, -1, 0, 0, 0, 0, 0, -1],
    [6, -4, 1, 0, 0, 0, 1, -4],
  ].map(alongBothAxes)
  const betas = { real: 0.3, imaginary: 2 }
  const [onReal, onImaginary] = [circulant(first), circulant(second)]
  const solver = inverse(
    stacked.map((row, j) =>
      row.map(
        (entry, k) =>
          entry + (j < 64 ? betas.real * (onReal[j][k] ?? 0) : betas.imaginary * (onImaginary[j - 64][k - 64] ?? 0)),
      ),
    ),
  )
  const exact = (impulse) =>
    applied(
      solver,
      stacked.map((row) => row[impulse]),
    )

  expect(worstError(penaltySpectrum(AXES, side), spectrumOf(first))).toBeLessThan(1e-12)
  const penalties = { real: spectrumOf(first), imaginary: spectrumOf(second) }
  const found = separateResponses(spectrumOf(kernel.real, kernel.imaginary), penalties, betas)
  expect(worstError(flat(found.real), exact(0))).toBeLessThan(1e-10)
  expect(worstError(flat(found.imaginary), exact(64))).toBeLessThan(1e-10)
  expect(Math.max(...found.real.imaginary)).toBeGreaterThan(1e-3)
})

test('with one penalty it is the plain analysis, and with a real system nothing leaks', () => {
  const penalty = penaltySpectrum(AXES, 8)
  const both = { real: penalty, imaginary: penalty }
  const shared = separateResponses(lopsided(8), both, { real: 0.7, imaginary: 0.7 })
  expect(worstError(flat(shared.real), flat(impulseResponse(lopsided(8), penalty, 0.7)))).toBeLessThan(1e-12)

  const ofRealSystem = spectrumOf(randomValues([8, 8, 1], 2).map((value, k) => (k === 0 ? 20 : value)))
  const { real, imaginary } = separateResponses(ofRealSystem, both, { real: 0.7, imaginary: 5 })
  expect(Math.max(...[...real.imaginary, ...imaginary.real].map(Math.abs))).toBeLessThan(1e-14)
})

test('two weights are found for the paper’s two widths', () => {
  const penalty = penaltySpectrum(AXES, 16)
  const penalties = { real: penalty, imaginary: penalty.map((gain) => gain ** 2) }
  const responses = separateResponses(
    lopsided(16),
    penalties,
    separateWeights(lopsided(16), penalties, { real: 1.35, imaginary: 1.7 }),
  )
  expect([meanWidth(responses.real, 'centred'), meanWidth(responses.imaginary, 'centred')]).toEqual([
    expect.closeTo(1.35, 2),
    expect.closeTo(1.7, 2),
  ])
})

test('the ruler reads a Gaussian’s widths', () => {
  const signed = (index) => ((index + 32) % 64) - 32
  const real = new Float64Array(4096).map((_, k) => 0.5 ** ((signed(k % 64) / 3) ** 2 + (signed(k >> 6) / 6) ** 2))
  const alongAxes = (ruler) =>
    widthsOf({ real, imaginary: new Float64Array(4096) }, ruler).filter((_, k) => k % 6 === 0)
  expect(alongAxes('centred')).toEqual([expect.closeTo(6, 2), expect.closeTo(12, 2)])
  // Midway to the 6.2 of a point that two pixels share.
  expect(alongAxes('anywhere')[0]).toBeGreaterThan(6.02)
  expect(alongAxes('anywhere')[0]).toBeLessThan(6.15)
})

test('on weighted tomography the fast width is within 3% of the exact one, and rises with β', async () => {
  const { penalties, fastWidths, exactWidths } = await resolutionStudy(await openDevice('cpu'))
  for (const pixel of [
    [32, 32],
    [46, 28],
    [24, 42],
  ]) {
    let last = 0
    for (const factor of [0.1, 0.3, 1, 3]) {
      const penalty = { ...penalties.conventional, beta: factor * penalties.conventional.beta }
      const [fast, exact] = [mean(await fastWidths(penalty, pixel)), mean(await exactWidths(penalty, pixel))]
      expect(Math.abs(fast / exact - 1)).toBeLessThan(0.03)
      expect(fast).toBeGreaterThan(last)
      last = fast
    }
  }
})

test('the search for a weight projects only its four probes', async () => {
  const device = await openDevice('cpu')
  const scan = ellipsoidScan([], scanner({ columns: 32 }), evenAngles(40))
  const problem = problemOf(device, scan, { size: [32, 32, 1], voxel: [2, 2, 3], centre: [0, 0, 0] })
  const spies = [vi.spyOn(device.backend, 'forward'), vi.spyOn(device.backend, 'back')]
  await plainWeightFor(problem, orderedSubsets(problem, scan.channels[0].angles, 1), neighbourPairs(problem.grid), 6)
  expect(spies.map((spy) => spy.mock.calls.length)).toEqual([4, 4])
})
