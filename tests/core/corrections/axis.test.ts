import { expect, test } from 'vitest'
import { estimateAxis } from '../../../core/corrections/axis/estimate'
import { rod } from '../../../core/data/phantoms/ellipsoid'
import { evenAngles } from '../../../core/data/phantoms/simulate'
import { openDevice } from '../../support/devices'
import { BODY, rawScan, worstError } from '../../support/raw-scans'
import { ellipsoidScan, run, scanner, WATER } from '../../support/scans'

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
  ['a spiral with one row', { feedPerView: 0.02 }, evenAngles(300, -1200)],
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

const CONE = { type: 'cone', columns: 72, rows: 48, pixelSize: [5, 5], centre: [37.3, 23.5] }
const UNKNOWN = { centre: [undefined, undefined], roll: undefined }

test.each([
  [
    'a helix',
    { ...CONE, detector: 'arc', rows: 10, centre: [37.3, 4.5], startZ: -50, feedPerView: 0.4 },
    evenAngles(250, 1500),
  ],
  ['an offset detector', { ...CONE, columns: 48, rows: 8, centre: [9.6, 3.5] }, evenAngles(90)],
  ['a parallel arc of 120°', { ...PARALLEL, centre: [70.3, 0] }, evenAngles(60, 120)],
  ['a fan on an arc of 130°', { centre: [58.2, 0] }, evenAngles(65, -130, 20)],
])('a file with no axis gets one for %s', async (_, changes, angles) => {
  const scan = await rawScan(BODY, scanner(changes), angles, { stated: UNKNOWN, noise: true })
  const miss = Math.abs(scan.geometry.centre[0] - changes.centre[0])
  expect(miss).toBeLessThan(Math.min(0.5, Math.max(3 * scan.alignment.uncertainty, 0.15)))
  expect(scan.warnings()).toEqual([
    expect.stringMatching(/axis was estimated at column \S+ ± \S+ (Opposite rays|It follows)/),
  ])
})

test.each([
  ['a narrow arc', {}, evenAngles(30, 30), /only roughly/],
  ['a fixed detector', { type: 'tomosynthesis', rows: 4 }, evenAngles(15, 45, -21), /cannot be found/],
  ['a cut-off object on a limited arc', { pixelSize: [1.3, 1.3] }, evenAngles(45, 90), /cannot be found/],
])('%s keeps the middle column, and says so', async (_, changes, angles, warning) => {
  const scan = await rawScan(BODY, scanner(changes), angles, { stated: UNKNOWN, noise: true })
  expect([scan.geometry.centre[0], scan.alignment.sure]).toEqual([63.5, false])
  expect(scan.warnings().join()).toMatch(warning)
})

test('a sample that moved makes the axis unsure', async () => {
  const after = (counts, view) => view > 50 && counts.copyWithin(0, 14)
  const scan = await rawScan(RODS, scanner(), evenAngles(120), { stated: UNKNOWN, after })
  expect(scan.alignment.sure).toBe(false)
})

test('an object that misses the central rows still gives the axis', async () => {
  const high = [{ centre: [20, 5, 35], radii: [30, 22, 16], value: WATER }]
  const geometry = scanner({ ...CONE, type: 'parallel', pixelSize: [2.7, 2.7] })
  const scan = await rawScan(high, geometry, evenAngles(60), { stated: UNKNOWN, noise: true })
  expect(Math.abs(scan.geometry.centre[0] - 37.3)).toBeLessThan(0.25)
})

test.each([
  ['a cone', { ...CONE, roll: 1.5 }, evenAngles(72)],
  ['a short scan', { ...CONE, roll: -2 }, evenAngles(70, 215, 40)],
  [
    'half a turn of a parallel beam',
    { ...CONE, type: 'parallel', pixelSize: [2.7, 2.7], roll: -1 },
    evenAngles(61, 183),
  ],
  [
    'a helix',
    { ...CONE, rows: 16, centre: [37.3, 7.5], startZ: -50, feedPerView: 0.5, roll: 2 },
    evenAngles(200, 1200),
  ],
  ['a cone with no roll', CONE, evenAngles(72)],
])('align finds axis and roll of %s, whatever the file says', async (_, changes, angles) => {
  const stated = { centre: [33, changes.centre[1]], roll: 0 }
  const scan = await rawScan(BODY, scanner(changes), angles, { stated, noise: true })
  const recipe = { method: 'fbp', settings: { align: true }, size: [44, 40, 16], voxel: [4, 4, 4] }
  const { maps, report } = await run(await openDevice('cpu'), scan, recipe)
  expect(Math.abs(report.geometry.centre[0] - 37.3)).toBeLessThan(0.15)
  expect(Math.abs((report.geometry.roll ?? 0) - (changes.roll ?? 0))).toBeLessThan(0.25)
  expect(report.corrections.axis.sure).toBe(true)
  expect(worstError(maps[0], BODY)).toBeLessThan(0.02)
})

test('the setting axis wins over an estimate, whose warning then goes', async () => {
  const scan = await rawScan(RODS, scanner(), evenAngles(60), { stated: UNKNOWN })
  const { report } = await run(await openDevice('cpu'), scan, { method: 'fbp', settings: { axis: 63.3 } })
  expect([report.geometry.centre[0], report.corrections.axis.column, report.warnings]).toEqual([63.3, 63.3, []])
})
