import { expect, test } from 'vitest'
import { Preconditioner } from '../../../core/solvers/preconditioner'
import { randomValues, worstError } from '../../support/arrays'
import { openDevice } from '../../support/devices'
import { unitGrid } from '../../support/scans'

test('with no blur and no penalty it is the exact inverse, however uneven the weights', async () => {
  const device = await openDevice('cpu')
  const shape = [8, 8, 1] as const
  const copy = (values) => device.copy(values)
  const ones = device.filled(shape, 1)
  const operator = { forward: copy, back: copy, backSquared: copy }
  const model = { ...operator, counts: ones, variance: 1, threshold: 3, grid: unitGrid(8, 8) }
  const weights = randomValues(shape, 1, 0.2, 5)
  const residual = randomValues(shape, 2, -1, 1)
  const inverse = await new Preconditioner(device, model, shape).inverse(device.zeros(shape).write(weights), 0, ones)
  const found = await (await inverse(device.zeros(shape).write(residual))).read()
  const expected = residual.map((value, at) => value / weights[at])
  expect(worstError(found, expected)).toBeLessThan(1e-5)
})
