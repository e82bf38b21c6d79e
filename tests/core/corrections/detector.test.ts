import { describe, expect, test } from 'vitest'
import { range } from '../../../core/base/numbers'
import { gaussian, seededRandom } from '../../../core/base/random'
import { rod } from '../../../core/data/phantoms/ellipsoid'
import { evenAngles } from '../../../core/data/phantoms/simulate'
import { BODY, difference, rawScan, worstError } from '../../support/raw-scans'
import { meanNear, scanner, WATER } from '../../support/scans'
import { ANGLES, CONE, FAN, GRID, imageOf, RODS } from './support'

const ALL_OFF = { faultyPixels: false, openBeam: false, truncation: false }

/** The share of a fault's error that a correction leaves. The clean scan has the same noise, if `after` makes the fault. */
async function errorLeft(faults, on, off, [shapes, geometry, angles, grid] = [RODS, FAN, ANGLES, {}]) {
  const clean = await imageOf(await rawScan(shapes, geometry, angles, { noise: faults.noise }), ALL_OFF, grid)
  const scan = await rawScan(shapes, geometry, angles, faults)
  const [corrected, left] = [await imageOf(scan, on, grid), await imageOf(scan, off, grid)]
  const share = difference(corrected, clean) / difference(left, clean)
  return { share, ...corrected.report }
}

test.each([
  ['rods', RODS, FAN, ANGLES],
  ['a wire on the axis', [RODS[0], rod(0, 0, 1.2, 0.4)], FAN, ANGLES],
  [
    'a wire near the axis, on half a turn',
    [RODS[0], rod(3, 7, 1.2, 0.4)],
    scanner({ type: 'parallel', pixelSize: [1.6, 1.6] }),
    evenAngles(90, 180),
  ],
  ['a thin tube about the axis', [rod(0, 0, 60, 0.06), rod(0, 0, 58.5, -0.06), RODS[1]], FAN, ANGLES],
  ['an object that nearly fills the field', [rod(0, 0, 100, WATER)], FAN, ANGLES],
  [
    'a cone with beads',
    [...BODY, ...[-20, 0, 15].map((z) => ({ centre: [0, z / 10, z], radii: [2.5, 2.5, 2.5], value: 0.3 }))],
    CONE,
    evenAngles(30),
  ],
  [
    'a slab in tomosynthesis',
    [
      { centre: [0, 0, 0], radii: [900, 20, 900], value: WATER },
      { centre: [30, 0, 9], radii: [3, 3, 3], value: 0.2 },
    ],
    { ...CONE, type: 'tomosynthesis' },
    evenAngles(15, 45, -21),
  ],
])('the defaults leave a clean scan of %s as it is', async (_, shapes, geometry, angles) => {
  for (const noise of [false, true]) {
    const scan = await rawScan(shapes, geometry, angles, { noise })
    const [usual, plain] = [
      await imageOf(scan, {}, { voxel: [4, 4, 4] }),
      await imageOf(scan, ALL_OFF, { voxel: [4, 4, 4] }),
    ]
    expect(usual.report.warnings).toEqual(plain.report.warnings)
    expect(difference(usual, plain)).toBe(0)
  }
})

describe('faulty pixels', () => {
  test('stuck, hot, dim and non-linear ones are found and filled in', async () => {
    function after(counts) {
      counts[40] = 65535
      counts.fill(900, 97, 102)
      counts[49] *= 0.6
      counts[72] = Math.max(1.5 * counts[72] - 2500, 1)
      counts[63] = 3e4
    }
    const { share, corrections, warnings } = await errorLeft({ after, noise: true }, {}, { faultyPixels: false })
    expect(corrections.faultyPixels.pixels).toBeGreaterThanOrEqual(9)
    expect(corrections.faultyPixels.pixels).toBeLessThan(13)
    expect(warnings.join()).toMatch(/detector pixels were stuck/)
    expect(share).toBeLessThan(0.05)
  })

  test('so are a pixel, a patch, a row and a column of a panel', async () => {
    function after(counts) {
      counts[20 * 64 + 36] *= 1.8
      for (const row of range(4)) counts.fill(2e5, (12 + row) * 64 + 20, (12 + row) * 64 + 24)
      counts.fill(5e4, 24 * 64, 25 * 64)
      for (const row of range(40)) counts[row * 64 + 47] *= 0.5
    }
    const { share } = await errorLeft({ after, noise: true }, {}, { faultyPixels: false }, [
      BODY,
      CONE,
      evenAngles(48),
      GRID,
    ])
    expect(share).toBeLessThan(0.15)
  })
})

describe('outliers', () => {
  test('are removed and counted', async () => {
    const random = seededRandom(3)
    const after = (counts, view) => view % 4 === 0 && (counts[4 + Math.floor(120 * random())] *= view % 8 ? 3 : 0.4)
    const { share, corrections } = await errorLeft({ after, noise: true }, { outliers: true }, {})
    expect(corrections.outliers.pixels).toBeGreaterThanOrEqual(28)
    expect(corrections.outliers.pixels).toBeLessThanOrEqual(35)
    expect(share).toBeLessThan(0.2)
  })

  test('are not a wire', async () => {
    const scan = await rawScan([RODS[0], rod(50, 20, 1.5, 0.3)], FAN, ANGLES, { noise: true })
    expect((await imageOf(scan, { outliers: true })).report.corrections.outliers.pixels).toBe(0)
  })
})

describe('rings', () => {
  test('from gains that differ from the flat’s are removed', async () => {
    const random = seededRandom(5)
    const gains = range(384).map(() => 1 + 0.015 * gaussian(random))
    const after = (counts) => counts.forEach((count, at) => (counts[at] = count * gains[at]))
    expect(
      (
        await errorLeft({ after }, { rings: true }, {}, [
          RODS,
          scanner({ columns: 384, pixelSize: [1, 1] }),
          ANGLES,
          {},
        ])
      ).share,
    ).toBeLessThan(0.4)
  })

  test('are not the walls of a phantom that is centred on the axis', async () => {
    const scan = await rawScan([rod(0, 0, 70, 1.3 * WATER), rod(0, 0, 64, -0.3 * WATER)], FAN, ANGLES, { noise: true })
    expect(difference(await imageOf(scan, { rings: true }), await imageOf(scan))).toBeLessThan(0.01)
  })
})

describe('the open beam', () => {
  test.each([
    ['is dimmer than the flat', () => 0.7, /Air reads 0.36/],
    ['is brighter than the flat', () => 1.2, /Air reads -0.18/],
    ['decays', (view) => Math.exp(-view / 400), /drifts by 3\d%/],
    ['flickers', (view) => 1 + 0.1 * Math.sin(view * view), /drifts by 2\d%/],
  ])('is corrected where it %s', async (_, factor, warning) => {
    const after = (counts, view) => counts.forEach((count, at) => (counts[at] = count * factor(view)))
    const { share, warnings } = await errorLeft({ after, noise: true }, {}, ALL_OFF)
    expect(warnings).toEqual([expect.stringMatching(warning)])
    expect(share).toBeLessThan(0.1)
  })

  test('of each view, where the file states it, reaches a method that fits counts', async () => {
    const exposure = ANGLES.map((angle) => 1 + 0.6 * Math.cos(angle / 28))
    const before = (counts, view) => counts.forEach((count, at) => (counts[at] = count * exposure[view]))
    const scan = await rawScan(RODS, FAN, ANGLES, { before, channel: { exposure } })
    const image = await imageOf(scan, { openBeam: false }, { method: 'osc-tv', voxel: [4, 4, 4] })
    expect(worstError(image, RODS)).toBeLessThan(0.02)
  })
})

describe('truncation', () => {
  const wide = [{ centre: [8, -5, 0], radii: [140, 105, 1e5], value: WATER }, ...RODS.slice(1)]
  test.each([
    ['fbp', FAN],
    ['fbp', scanner({ detector: 'arc', columns: 80, centre: [14.3, 0] })],
    ['pwls', FAN],
  ])('loses its bright rim with %s', async (method, geometry) => {
    const scan = await rawScan(wide, geometry, ANGLES, { noise: true })
    const errors = []
    for (const truncation of [true, false]) {
      const image = await imageOf(scan, { truncation }, { method, voxel: [3, 3, 3] })
      expect(image.report.warnings).toEqual([expect.stringMatching(/past the side/)])
      errors.push([meanNear(image, [90, 0], 8), meanNear(image, [0, 0], 15)].map((mu) => Math.abs(mu / WATER - 1)))
    }
    expect(errors[0][0]).toBeLessThan(Math.min(0.04, errors[1][0] / 5))
    expect(errors[0][1]).toBeLessThan(0.015)
  })
})
