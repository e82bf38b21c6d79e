import { expect, test } from 'vitest'
import { median, range } from '../../../../core/base/numbers'
import { medianFiltered, mirroredMedian } from '../../../../core/costs/operators/median'
import { randomValues } from '../../../support/arrays'
import { onEachDevice, openDevice } from '../../../support/devices'

onEachDevice((open) => {
  test('the median filter gives what sorting does', async () => {
    const device = await open()
    const values = randomValues([6, 7, 1], 3)
    const filtered = await medianFiltered(device, device.zeros([6, 7, 1]).write(values)).read()
    for (const at of [8, 12, 17, 25, 33]) {
      expect(filtered[at]).toBe(median([-8, -7, -6, -1, 0, 1, 6, 7, 8].map((shift) => values[at + shift])))
    }
  })
})

test('the mirrored median is that of sorting', async () => {
  const device = await openDevice('cpu')
  const values = randomValues([3, 40, 1], 1)
  const found = await device
    .map((x) => mirroredMedian(x.values, 1), { values: device.zeros([3, 40, 1]).write(values) })
    .read()
  for (const x of range(38))
    expect(found[41 + x]).toBe(median(range(9).map((k) => values[x + (k % 3) + 40 * Math.floor(k / 3)])))
})
