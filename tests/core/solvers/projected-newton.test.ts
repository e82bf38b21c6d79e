import { expect, test } from 'vitest'
import { talwar } from '../../../core/costs/talwar'
import { finished } from '../../../core/data/progress'
import { crossValidatedWeight } from '../../../core/solvers/cross-validation'
import { Preconditioner } from '../../../core/solvers/preconditioner'
import { worstError } from '../../support/arrays'
import { blurredFrame, restoredFrame } from '../../support/blurred-frame'
import { worstRise } from '../../support/costs-of'
import { onEachDevice, openDevice } from '../../support/devices'

onEachDevice((open) => {
  test('the loss has the slope and curvature of its differences, and none past the limit', async () => {
    const device = await open()
    const mean = device.zeros([1, 4, 1]).write(Float32Array.of(36.5, 37, 37.5, 90))
    const inputs = { mean, counts: 30, variance: 25, threshold: 2.795 }
    const [value, slope, curvature, weight] = await Promise.all(
      Object.values(talwar).map((formula) => device.map(formula, inputs).read()),
    )
    expect(slope[1]).toBeCloseTo(0.1065296566, 6)
    expect(curvature[1]).toBeCloseTo(0.0126925917, 7)
    expect(value[2] - value[0]).toBeCloseTo(slope[1], 4)
    expect(slope[2] - slope[0]).toBeCloseTo(curvature[1], 5)
    expect([slope[3], curvature[3]]).toEqual([0, 0])
    expect(worstError([weight[1] * 7 ** 2, weight[3] * 60 ** 2], [2 * value[1], 2.795 ** 2])).toBeLessThan(1e-6)
  })
})

test('outliers hardly touch the robust fit, and ruin the plain one; without them the two agree', async () => {
  const device = await openDevice('cpu')
  const [clean, spiked] = [await restoredFrame(device, 0), await restoredFrame(device, 0.1)]
  const [plainClean, plainSpiked] = [
    await restoredFrame(device, 0, { threshold: 1e6 }),
    await restoredFrame(device, 0.1, { threshold: 1e6 }),
  ]
  expect(spiked.error / clean.error).toBeLessThan(1.06)
  expect(plainSpiked.error / spiked.error).toBeGreaterThan(1.2)
  expect(Math.abs(plainClean.error / clean.error - 1)).toBeLessThan(0.03)
  expect(clean.rejected).toBeGreaterThan(0.003)
  expect(clean.rejected).toBeLessThan(0.008)
  for (const { costs, slope, image } of [clean, spiked]) {
    expect(worstRise(costs)).toBeLessThan(0)
    expect(costs.length).toBeLessThan(40)
    expect(slope).toBeLessThan(1e-4)
    expect(Math.min(...(await image.read()))).toBe(0)
  }
})

test('the preconditioner saves a third of the inner steps or more, for the same image', async () => {
  const device = await openDevice('cpu')
  const [quick, slow] = [await restoredFrame(device, 0.02), await restoredFrame(device, 0.02, { precondition: false })]
  expect(slow.innerSteps / quick.innerSteps).toBeGreaterThan(1.5)
  expect(Math.abs(slow.error / quick.error - 1)).toBeLessThan(0.01)
})

test('cross-validation comes within a tenth of the least error', async () => {
  const device = await openDevice('cpu')
  const { model, start } = await blurredFrame(device, 0.05)
  const preconditioner = new Preconditioner(device, model, model.counts.shape)
  const search = { between: [1e-5, 1], trials: 6, iterations: 4, innerSteps: 15, preconditioner } as const
  const errors = []
  for (const weight of [await finished(crossValidatedWeight(device, model, start(), search)), 3e-4, 3e-3, 1]) {
    errors.push((await restoredFrame(device, 0.05, { weight })).error)
  }
  expect(errors[0] / Math.min(...errors)).toBeLessThan(1.1)
  expect(errors.at(-1) / errors[0]).toBeGreaterThan(1.2)
})
