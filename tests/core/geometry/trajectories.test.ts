import { describe, expect, test } from 'vitest'
import { range, sum } from '../../../core/base/numbers'
import { rectified } from '../../../core/corrections/rectify'
import { rod } from '../../../core/data/phantoms/ellipsoid'
import { evenAngles } from '../../../core/data/phantoms/simulate'
import { onEachDevice, openDevice } from '../../support/devices'
import { BODY, difference, exactView, rawScan, worstError } from '../../support/raw-scans'
import { meanNear, run, scanner, valuesNear, WATER } from '../../support/scans'

const CONE = { type: 'cone', columns: 56, rows: 36, pixelSize: [6.5, 6.5] }
const GRID = { size: [44, 40, 16], voxel: [4, 4, 4] }

/** `pitch` is negative where the table moves down. */
function helix(pitch: number, changes = {}, inTurn = 60, way = 1) {
  const geometry = scanner({ ...CONE, rows: 8, detector: 'arc', ...changes })
  const feed = (pitch * geometry.rows * geometry.pixelSize[1] * 570) / 1040
  const views = Math.round((inTurn * 130) / Math.abs(feed))
  const path = { startZ: -65 * Math.sign(pitch), feedPerView: feed / inTurn }
  return [{ ...geometry, ...path }, evenAngles(views, (way * 360 * views) / inTurn, 20)]
}

onEachDevice((open) => {
  test.each([
    ['a short scan', scanner(CONE), evenAngles(50, 208, 100)],
    ['a short scan backwards', scanner(CONE), evenAngles(50, -208, 100)],
    ['an offset detector', scanner({ ...CONE, columns: 36, centre: [7.3, 17.5] }), evenAngles(72)],
    ['a tilted and rolled detector', scanner({ ...CONE, tilt: 12, roll: -6 }), evenAngles(48)],
    ['a helix', ...helix(1, {}, 48)],
  ])('fbp is right on %s', async (_, geometry, angles) => {
    const { maps, report } = await run(await open(), await rawScan(BODY, geometry, angles), { method: 'fbp', ...GRID })
    expect(worstError(maps[0], BODY)).toBeLessThan(0.02)
    expect(report.warnings).toEqual([])
  })

  test('an iterative method is right on a helix', async () => {
    const [geometry, angles] = helix(-1.2, { columns: 40, rows: 6, pixelSize: [9, 9] }, 36)
    const recipe = { method: 'pwls', settings: { iterations: 4 }, size: [30, 28, 12], voxel: [5.5, 5.5, 5.5] }
    const { maps } = await run(await open(), await rawScan(BODY, geometry, angles), recipe)
    expect(worstError(maps[0], BODY)).toBeLessThan(0.03)
  })
})

describe('fbp on a helix', () => {
  const [steady, turns] = helix(1)
  test.each([
    ['at a low pitch', ...helix(0.4)],
    ['at a high pitch, turning backwards', ...helix(1.5, {}, 60, -1)],
    ['downwards, on a flat detector', ...helix(-0.9, { detector: 'flat' })],
    ['with a wide cone', ...helix(1, { rows: 20, centre: [26.2, 8] })],
    ['with one row', ...helix(1.3, { type: 'fan', rows: 1 })],
    ['with an offset detector', ...helix(0.7, { columns: 36, centre: [7.3, 3.5] }, 90)],
    ['whose angles start again at each turn', steady, turns.map((angle) => angle % 360)],
    [
      'whose table speeds up and slows down',
      {
        ...steady,
        startZ: 0,
        feedPerView: 0,
        shifts: turns.map((_, view) => ({ table: -65 + view * steady.feedPerView + 5 * Math.sin(view / 35) })),
      },
      turns,
    ],
    [
      'with a flying focal spot',
      {
        ...steady,
        shifts: turns.map((_, view) => ({ source: [view % 2 ? 3 : -3, view & 2 ? 8 : -8, view & 2 ? 2 : -2] })),
      },
      turns,
    ],
  ])('is right %s', async (_, geometry, angles) => {
    const { maps, report } = await run(await openDevice('cpu'), await rawScan(BODY, geometry, angles), {
      method: 'fbp',
      ...GRID,
    })
    expect(worstError(maps[0], BODY)).toBeLessThan(0.025)
    expect(report.trajectory).toMatch(/^A helix/)
    expect(report.warnings).toEqual([])
  })

  test('leaves no seam in an object that is the same along z', async () => {
    const scan = await rawScan([rod(4, -3, 80, WATER), rod(40, 12, 14, WATER)], ...helix(1.2, { rows: 16 }, 120))
    const [image] = (await run(await openDevice('cpu'), scan, { method: 'fbp', ...GRID })).maps
    const inBody = valuesNear(image, [-30, 20], 20)
    const count = inBody.length / GRID.size[2]
    for (const slice of range(GRID.size[2]))
      expect(Math.abs(sum(inBody.subarray(slice * count, (slice + 1) * count)) / count / WATER - 1)).toBeLessThan(0.002)
  })

  test('says which slices it saw from all sides, and when the pitch is too high', async () => {
    const { report } = await run(await openDevice('cpu'), await rawScan(BODY, ...helix(2.4)), { method: 'fbp' })
    expect(report.warnings).toEqual([
      expect.stringMatching(/pitch is 2.40/),
      expect.stringMatching(/from z = -5\d.* to 4?5?\d/),
    ])
  })

  test('centres the grid on a table that is far from 0', async () => {
    const far = BODY.map((shape) => ({ ...shape, centre: [shape.centre[0], shape.centre[1], shape.centre[2] + 500] }))
    const scan = await rawScan(far, { ...steady, startZ: 435 }, turns)
    const [image] = (await run(await openDevice('cpu'), scan, { method: 'fbp', ...GRID })).maps
    expect(meanNear(image, far[1].centre, 7) / WATER).toBeCloseTo(2, 1)
  })
})

test('the stated shifts of a wobbling gantry give the image of a steady one', async () => {
  const [device, angles] = [await openDevice('cpu'), evenAngles(60)]
  const shifts = range(60).map((view) => ({
    source: [0, 30 + 9 * Math.sin(view), 0],
    detector: [14 + 8 * Math.cos(view / 9), -20, 9 + 7 * Math.sin(view / 5)],
  }))
  const image = async (geometry, stated?) =>
    (await run(device, await rawScan(BODY, scanner(geometry), angles, { stated }), { method: 'fbp', ...GRID })).maps[0]
  const [steady, corrected] = [await image(CONE), await image({ ...CONE, shifts })]
  const ignored = await image({ ...CONE, shifts }, { shifts: undefined })
  expect(difference(corrected, steady)).toBeLessThan(0.03)
  expect(difference(ignored, steady)).toBeGreaterThan(2 * difference(corrected, steady))
})

test.each([
  ['a cone', { centre: [58, 42] }],
  ['a parallel beam', { type: 'parallel', pixelSize: [1.8, 1.8] }],
  ['tomosynthesis', { type: 'tomosynthesis', sourceToDetector: 800 }],
])('the leaning detector of %s is resampled to what an upright one sees', async (_, changes) => {
  const upright = scanner({ type: 'cone', columns: 112, rows: 88, pixelSize: [3.2, 3.2], ...changes })
  const leaning = await rawScan(BODY, { ...upright, tilt: 20, roll: -4 }, [-25, 25])
  for (const [view, angle] of [-25, 25].entries()) {
    const truth = exactView(BODY, upright, angle, view)
    const miss = async ({ channels }) =>
      sum((await channels[0].lineIntegrals(view)).map((value, at) => Math.abs(value - truth[at])))
    expect(await miss(rectified(leaning))).toBeLessThan(0.1 * (await miss(leaning)))
  }
})

describe('an offset detector', () => {
  const [geometry, rods] = [
    scanner({ columns: 80, centre: [14.3, 0] }),
    [rod(4, -3, 80, WATER), rod(40, 12, 14, WATER)],
  ]
  test('spans a few missing views', async () => {
    const { maps, report } = await run(await openDevice('cpu'), await rawScan(rods, geometry, evenAngles(235, 352.5)), {
      method: 'fbp',
    })
    expect(worstError(maps[0], rods)).toBeLessThan(0.02)
    expect(report.trajectory).toBe('A full turn, with an offset detector')
  })

  test('is warned of on a short arc', async () => {
    const { report } = await run(await openDevice('cpu'), await rawScan(rods, geometry, evenAngles(100, 220)), {
      method: 'fbp',
    })
    expect(report.trajectory).toBe('A short scan of 220°')
    expect(report.warnings.join()).toMatch(/offset detector needs a full turn/)
  })
})

test.each([
  ['a rolled cone', scanner({ ...CONE, rows: 64, roll: 2 }), evenAngles(180)],
  ['a helix', ...helix(0.9, { rows: 4 }, 90)],
])('one slice of %s reads little of it, and is the same as in the whole', async (_, geometry, angles) => {
  const [device, scan] = [await openDevice('cpu'), await rawScan(BODY, geometry, angles)]
  const slices = async (count) =>
    (await run(device, scan, { method: 'fbp', size: [44, 40, count], voxel: [4, 4, 4] })).maps[0].values
  const whole = await slices(31)
  scan.reads.length = 0
  const one = await slices(1)
  expect(sum(scan.reads) / (angles.length * geometry.rows * geometry.columns)).toBeLessThan(0.3)
  expect(difference({ values: one }, { values: whole.subarray(15 * 44 * 40) })).toBeLessThan(1e-3)
})
