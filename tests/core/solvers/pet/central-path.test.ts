import { expect, test } from 'vitest'
import { CentralPath } from '../../../../core/solvers/pet/central-path'
import { openDevice } from '../../../support/devices'

test('it predicts a cubic exactly, from the last four solutions alone', async () => {
  const device = await openDevice('cpu')
  const cubic = (mu) => 1 + 2 * mu - 3 * mu ** 2 + mu ** 3
  using path = new CentralPath(device)
  path.add(8, device.filled([1, 1, 1], -100))
  for (const mu of [4, 2, 1, 0.5]) path.add(mu, device.filled([1, 1, 1], cubic(mu)))
  expect((await path.moveTo(0.1).read())[0]).toBeCloseTo(cubic(0.1) - cubic(0.5), 5)
})
