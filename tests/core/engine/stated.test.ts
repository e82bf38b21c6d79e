import { describe, expect, test } from 'vitest'
import { rod } from '../../../core/data/phantoms/ellipsoid'
import { evenAngles } from '../../../core/data/phantoms/simulate'
import { cureIn } from '../../../core/data/result/cure'
import { inspectedScan } from '../../../core/engine/summary'
import { BODY, difference, FLAT, rawScan } from '../../support/raw-scans'
import { scanner, WATER } from '../../support/scans'
import { imageOf, RODS } from '../corrections/support'

const curesIn = (warnings) => warnings.flatMap((warning) => cureIn(warning).cure ?? [])
const curesFor = async (scan) => curesIn((await inspectedScan(scan)).warnings)

const CONE = { type: 'cone', columns: 56, rows: 32, pixelSize: [6.5, 6.5], centre: [28.3, 15.5] }
const HELIX = { ...CONE, rows: 6, centre: [28.3, 2.5], startZ: -25, feedPerView: 0.35 }
const GRID = { size: [44, 40, 1], voxel: [4, 4, 4] }
const FULL = evenAngles(60, 360, 25)
const backwards = (angles) => ({ angles: angles.map((angle) => 2 * angles[0] - angle) })

describe('a stated geometry that the views contradict', () => {
  test.each([
    ['the direction of a fan', {}, FULL, {}, true, ['reverse']],
    ['the direction of a short scan', {}, evenAngles(60, -215, 40), {}, true, ['reverse']],
    ['the direction of a helix', HELIX, evenAngles(144, 1080), {}, true, ['reverse']],
    ['the direction, with the axis left open', {}, FULL, { centre: [undefined, 0] }, true, ['reverse']],
    ['the direction and the axis', {}, FULL, { centre: [72, 0] }, true, ['reverse', 'axis']],
    [
      'the axis of half a turn',
      { type: 'parallel', pixelSize: [1.6, 1.6] },
      evenAngles(60, 180),
      { centre: [62, 0] },
      false,
      ['axis'],
    ],
    ['the axis of a limited arc', {}, evenAngles(50, 130), { centre: [70, 0] }, false, ['axis']],
    ['the roll', { ...CONE, roll: 3 }, evenAngles(48), { roll: undefined }, false, ['roll']],
  ])('is named with a cure that works: %s', async (_, changes, angles, stated, reversed, keys) => {
    const [geometry, channel] = [scanner(changes), reversed ? backwards(angles) : {}]
    const scan = await rawScan(BODY, geometry, angles, { stated, channel, noise: true })
    const wrong = await imageOf(scan, {}, GRID)
    const cures = curesIn(wrong.report.warnings)
    expect(cures.map(Object.keys)).toEqual([keys])
    expect(await curesFor(scan)).toEqual(cures)

    const cured = await imageOf(scan, cures[0], GRID)
    const sound = await imageOf(await rawScan(BODY, geometry, angles, { noise: true }), {}, GRID)
    expect(curesIn([...sound.report.warnings, ...cured.report.warnings])).toEqual([])
    expect(cured.report.warnings.join()).not.toMatch(/unsure/)
    expect(difference(cured, sound)).toBeLessThan(difference(wrong, sound) / 5)
  })

  test('is found in the settings too, in the columns of the whole detector', async () => {
    const scan = await rawScan(RODS, scanner(), FULL, { noise: true })
    const { report } = await imageOf(scan, { reverse: true, axis: 60, crop: [5, 2] }, GRID)
    const [{ reverse, axis }] = curesIn(report.warnings)
    expect([reverse, report.settings.reverse, report.geometry.angles.step]).toEqual(['false', true, -6])
    expect(Number(axis)).toBeCloseTo(63.5, 0.7)
  })

  test('leaves an estimated axis unsure', async () => {
    const scan = await rawScan(RODS, scanner(), FULL, { stated: { centre: [undefined, 0] }, channel: backwards(FULL) })
    expect(scan.alignment.summary).toMatch(/unsure.*other direction/)
  })
})

const SWAYS = FULL.map((_, view) => ({ detector: [12 * Math.sin(view / 5) ** 2, 0, 0] }))

test.each([
  ['a centred cylinder', [rod(0, 0, 80, WATER)], {}, backwards(FULL)],
  ['a parallel beam', RODS, { type: 'parallel', pixelSize: [1.6, 1.6] }, backwards(FULL)],
  ['noise alone', [], {}, {}],
  ['a detector that sways as its file says', RODS, { shifts: SWAYS }, {}],
])('nothing is claimed of %s', async (_, shapes, changes, channel) => {
  expect(await curesFor(await rawScan(shapes, scanner(changes), FULL, { channel, noise: true }))).toEqual([])
})

test('a sound scan is checked on a few of its views', async () => {
  const scan = await rawScan(BODY, scanner(CONE), evenAngles(240))
  scan.reads.length = 0
  await inspectedScan(scan)
  expect(scan.reads.reduce((all, pixels) => all + pixels) / (CONE.rows * CONE.columns)).toBeLessThan(45)
})

describe('the kind of the values', () => {
  const STORED = {
    counts: (count) => count,
    transmission: (count) => count / FLAT,
    'line-integrals': (count) => Math.log(FLAT / count),
  }
  const scanOf = (truth, channel, shapes = RODS, changes = {}) => {
    const after = (counts) => counts.set(counts.map(STORED[truth]))
    return rawScan(shapes, scanner(changes), FULL, { after, channel, noise: true })
  }
  const INTEGRALS = { kind: 'line-integrals', flat: undefined }

  test.each([
    ['transmission', INTEGRALS],
    ['transmission', { flat: FLAT }],
    ['counts', { kind: 'line-integrals' }],
    ['line-integrals', { flat: FLAT }],
    ['line-integrals', { flat: 1 }],
    ['line-integrals', { flat: undefined }],
  ])('is found to be %s where the file says %j', async (truth, channel) => {
    const scan = await scanOf(truth, channel)
    expect(curesIn(scan.warnings())).toEqual([{ kind: truth }])
    const cured = await imageOf(scan, { kind: truth }, GRID)
    expect([cured.report.warnings, cured.report.settings.kind]).toEqual([[], truth])
    expect(difference(cured, await imageOf(await scanOf('counts', {}), {}, GRID))).toBeLessThan(1e-3)
  })

  test('is cured where the line integrals are too faint to pass for a photon', async () => {
    const scan = await scanOf('line-integrals', {}, [rod(5, 0, 60, 0.1 * WATER)])
    expect(await curesFor(scan)).toEqual([{ kind: 'line-integrals' }])
  })

  test.each([
    [
      'a pipe that overfills the detector',
      'line-integrals',
      INTEGRALS,
      [rod(0, 0, 150, WATER), rod(0, 0, 130, -WATER)],
      {},
    ],
    ['an offset detector', 'line-integrals', INTEGRALS, [rod(0, 0, 80, 1 / 160)], { centre: [8, 0] }],
    ['transmission with a flat of 1', 'transmission', { flat: 1 }, RODS, {}],
    ['transmission behind a collimator', 'transmission', { flat: 1 }, RODS, { shaded: true }],
  ])('is not doubted for %s', async (_, truth, channel, shapes, { shaded, ...changes }) => {
    const after = (counts) =>
      counts.set(counts.map((count, at) => STORED[truth](shaded && Math.abs(at - 63.5) > 56 ? 0.02 * count : count)))
    expect(curesIn((await rawScan(shapes, scanner(changes), FULL, { after, channel })).warnings())).toEqual([])
  })
})

describe('a couch that crosses the detector’s sides', () => {
  const shell = (radii, value) => ({ centre: [0, 75, 0], radii: [...radii, 1e5], value })
  const ON_COUCH = [rod(0, 10, 55, WATER), shell([105, 10], 0.03), shell([102, 7], -0.03)]
  const warningsOf = async (factor) => {
    const after = (counts, view) => counts.set(counts.map((count) => count * factor(view)))
    const scan = await rawScan(ON_COUCH, scanner(), FULL, { after, noise: true })
    return (await inspectedScan(scan)).warnings.filter((warning) => /drift|Air reads/.test(warning))
  }

  test('is not drift', async () => expect(await warningsOf(() => 1)).toEqual([]))

  test('hides neither a flat that is too bright, nor drift', async () => {
    expect(await warningsOf(() => 0.8)).toEqual([expect.stringMatching(/Air reads 0.22/)])
    expect(await warningsOf((view) => Math.exp(-view / 200))).toEqual([expect.stringMatching(/drifts by 3\d%/)])
  })
})
