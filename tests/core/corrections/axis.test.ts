import { expect, test } from 'vitest'
import { estimateAxis } from '../../../core/corrections/axis'
import { rod } from '../../../core/phantoms/ellipsoid'
import { evenAngles } from '../../../core/phantoms/simulate'
import { ellipsoidScan, scanner, WATER } from '../../support/scans'

const RODS = [rod(9, -6, 60, WATER), rod(35, 12, 12, WATER), rod(-15, -32, 9, -WATER)]
const PARALLEL = { type: 'parallel', pixelSize: [1.6, 1.6] }

test.each([
  ['half a turn of a parallel beam', PARALLEL, evenAngles(180, 180)],
  ['a parallel beam with both ends', PARALLEL, evenAngles(91, 182, -90)],
  ['a full parallel turn', PARALLEL, evenAngles(101)],
  ['a fan', {}, evenAngles(120, 360, 33)],
  ['an arc turning backwards', { detector: 'arc' }, evenAngles(120, -360)],
  ['a short scan', {}, evenAngles(140, 210, 250)],
  ['an object wider than the detector', { pixelSize: [1.3, 1.3] }, evenAngles(180)],
  ['a cone', { type: 'cone', rows: 6 }, evenAngles(90)],
])('the axis is found within a quarter of a column for %s', async (_, changes, angles) => {
  for (const column of [55.3, 63.5, 71.85]) {
    const geometry = scanner({ ...changes, centre: [column, ((changes.rows ?? 1) - 1) / 2] })
    const [channel] = ellipsoidScan(RODS, geometry, angles, 1e5).channels
    const lineIntegrals = async (view) => (await channel.lineIntegrals(view)).map((value) => value + 0.3)
    const found = await estimateAxis({ ...channel, lineIntegrals }, scanner(changes))
    expect(Math.abs(found.column - column)).toBeLessThan(0.25)
    expect(found.mismatch).toBeLessThan(0.01)
  }
})

test('a limited arc gives no estimate', async () => {
  expect(await estimateAxis(ellipsoidScan(RODS, scanner(), evenAngles(90, 90)).channels[0], scanner())).toBeUndefined()
})
