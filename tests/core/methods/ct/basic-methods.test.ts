import { describe, expect, test } from 'vitest'
import { rod, type Ellipsoid } from '../../../../core/data/phantoms/ellipsoid'
import { evenAngles } from '../../../../core/data/phantoms/simulate'
import { onEachDevice, openDevice } from '../../../support/devices'
import { deviationNear, ellipsoidScan, meanNear, run, scanner, WATER } from '../../../support/scans'

const RODS = [rod(4, -3, 80, WATER), rod(40, 12, 14, WATER), rod(-15, -42, 14, -0.5 * WATER)]
const BALLS: Ellipsoid[] = [
  { centre: [3, -2, 0], radii: [78, 66, 50], value: WATER },
  { centre: [36, 14, 18], radii: [15, 15, 15], value: WATER },
  { centre: [-14, -34, -12], radii: [15, 15, 15], value: -0.5 * WATER },
]
const CONE = { type: 'cone', columns: 64, rows: 44, pixelSize: [6, 6], centre: [33.2, 20.4] } as const

/** The worst error, as a share of water, in the body's middle and in each insert. */
function worstError(image, [, ...inserts]: Ellipsoid[]) {
  const errors = inserts.map(({ centre, value }) => meanNear(image, centre, 8) - WATER - value)
  return Math.max(...[...errors, meanNear(image, [0, 0, 0], 12) - WATER].map(Math.abs)) / WATER
}

onEachDevice((open) => {
  test.each(['fbp', 'sirt', 'cgls', 'pwls'])(
    '%s finds each insert of a fan scan, at its place and value',
    async (method) => {
      const scan = ellipsoidScan(RODS, scanner({ columns: 96, pixelSize: [4, 4] }), evenAngles(72))
      const { maps, report } = await run(await open(), scan, { method, size: [64, 60, 1], voxel: [3, 3.2, 1] })
      expect(worstError(maps[0], RODS)).toBeLessThan(0.02)
      if (method !== 'fbp') expect(report.cost.at(-1)).toBeLessThan(report.cost[0])
    },
  )

  test('fbp finds each insert of a cone scan', async () => {
    const { maps } = await run(await open(), ellipsoidScan(BALLS, scanner(CONE), evenAngles(60)), { method: 'fbp' })
    expect(worstError(maps[0], BALLS)).toBeLessThan(0.02)
  })
})

describe('fbp', () => {
  const uneven = evenAngles(240).map((angle) => angle + 25 * Math.sin((angle * Math.PI) / 180))
  test.each([
    [
      'a half turn of a parallel beam',
      { type: 'parallel', pixelSize: [1.6, 1.6], centre: [66.3, 0] },
      evenAngles(120, 180),
    ],
    ['a parallel beam with both 0° and 180°', { type: 'parallel', pixelSize: [1.6, 1.6] }, evenAngles(91, 182)],
    ['an arc detector turning backwards', { detector: 'arc' }, evenAngles(180, -360, 77)],
    ['a wide fan on an arc', { detector: 'arc', sourceToAxis: 150, sourceToDetector: 260 }, evenAngles(360)],
    ['both 0° and 360°', {}, evenAngles(181, 362)],
    ['two turns', {}, evenAngles(240, 720)],
    ['uneven steps', {}, uneven],
    ['a short scan', {}, evenAngles(140, 210, 300)],
    ['a short scan backwards', { detector: 'arc' }, evenAngles(140, -210, 40)],
    ['a detector offset to the left', { columns: 80, centre: [14.3, 0] }, evenAngles(240)],
    ['a detector offset to the right', { columns: 80, centre: [64.7, 0] }, evenAngles(240)],
    ['a high magnification', { sourceToDetector: 5700, pixelSize: [16, 16] }, evenAngles(180)],
  ])('is right for %s', async (_, changes, angles) => {
    const { maps, report } = await run(await openDevice('cpu'), ellipsoidScan(RODS, scanner(changes), angles), {
      method: 'fbp',
    })
    expect(worstError(maps[0], RODS)).toBeLessThan(0.005)
    expect(deviationNear(maps[0], [-30, 30], 20) / WATER).toBeLessThan(0.015)
    expect(report.warnings).toEqual([])
  })

  test.each([0.5, 4])('gives the same values on voxels of %s mm', async (size) => {
    const scan = ellipsoidScan(RODS, scanner(), evenAngles(180))
    const { maps } = await run(await openDevice('cpu'), scan, { method: 'fbp', voxel: [size, size, size] })
    expect(worstError(maps[0], RODS)).toBeLessThan(0.01)
  })

  test('windows get quieter in the order that they are listed', async () => {
    const [device, scan] = [await openDevice('cpu'), ellipsoidScan(RODS, scanner(), evenAngles(180), 1e4)]
    let noisier = Infinity
    for (const window of ['ramp', 'shepp-logan', 'cosine', 'hamming', 'hann']) {
      const [image] = (await run(device, scan, { method: 'fbp', settings: { window } })).maps
      expect(meanNear(image, [-30, 30], 25) / WATER).toBeCloseTo(1, 1.7)
      expect(deviationNear(image, [-30, 30], 25)).toBeLessThan(noisier)
      noisier = deviationNear(image, [-30, 30], 25)
    }
  })

  test.each([
    [185, /needs 201°/],
    [90, /covers only 90°/],
  ])('warns that %s° is too short an arc', async (arc, warning) => {
    const { report } = await run(await openDevice('cpu'), ellipsoidScan(RODS, scanner(), evenAngles(90, arc)), {
      method: 'fbp',
    })
    expect(report.warnings.join()).toMatch(warning)
  })

  test('warns of an object wider than the detector', async () => {
    const { report } = await run(
      await openDevice('cpu'),
      ellipsoidScan(RODS, scanner({ columns: 70 }), evenAngles(60)),
      { method: 'fbp' },
    )
    expect(report.warnings.join()).toMatch(/past the side/)
  })
})

describe('an iterative method', () => {
  test.each([
    ['the whole of a cone scan', {}],
    ['a few slices of a cone scan', { size: [48, 48, 12], voxel: [4, 4, 4] }],
    ['a region inside the object', { size: [24, 24, 14], voxel: [4, 4, 4] }],
  ])('is right on %s', async (_, grid) => {
    const { maps } = await run(await openDevice('cpu'), ellipsoidScan(BALLS, scanner(CONE), evenAngles(72)), {
      method: 'pwls',
      ...grid,
    })
    expect(worstError(maps[0], BALLS)).toBeLessThan(0.02)
  })

  test('is right on a close-up with tiny voxels', async () => {
    const scan = ellipsoidScan(RODS, scanner(), evenAngles(90))
    const { maps } = await run(await openDevice('cpu'), scan, {
      method: 'pwls',
      size: [50, 50, 1],
      voxel: [0.02, 0.02, 0.02],
    })
    expect(maps[0].grid.size).toEqual([50, 50, 1])
    expect(meanNear(maps[0], [0, 0], 1) / WATER).toBeCloseTo(1, 1.5)
  })

  test('takes no more subsets than there are views, and says so', async () => {
    const scan = ellipsoidScan(RODS, scanner({ columns: 32, pixelSize: [12, 12] }), evenAngles(20))
    const { report } = await run(await openDevice('cpu'), scan, { method: 'sirt', settings: { subsets: 500 } })
    expect(report.settings).toMatchObject({ subsets: 20, iterations: 9 })
  })

  test('is right on one slice of a scan with several rows', async () => {
    const scan = ellipsoidScan(RODS, scanner({ rows: 7 }), evenAngles(90))
    const { maps } = await run(await openDevice('cpu'), scan, { method: 'sirt', size: [64, 64, 1], voxel: [3, 3, 0.5] })
    expect(worstError(maps[0], RODS)).toBeLessThan(0.02)
  })
})
