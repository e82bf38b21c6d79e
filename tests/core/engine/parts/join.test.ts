import { expect, test } from 'vitest'
import { range } from '../../../../core/base/numbers'
import { rodOf } from '../../../../core/data/phantoms/phantom'
import { finished } from '../../../../core/data/progress'
import { joinParts, partAlone } from '../../../../core/engine/parts/join'
import { reconstruct } from '../../../../core/engine/reconstruct'
import { reconstructImages } from '../../../../core/engine/reconstruct-images'
import { positionOf } from '../../../../core/geometry/grid'
import { worstError } from '../../../support/arrays'
import { onEachDevice, openDevice } from '../../../support/devices'
import { allValues, managed } from '../../../support/large-jobs'
import { ellipsoidScan, run, scanner, WATER } from '../../../support/scans'
import { SKULL, skullScan } from '../../../support/skull'

const BODY = [
  { centre: [4, -3, 2], radii: [62, 50, 55], value: WATER },
  { centre: [25, 14, 20], radii: [14, 14, 14], value: WATER / 2 },
]
const METAL = { centre: [-20, 5, -6], radii: [8, 8, 16], value: 15 * WATER }
const FBP = { method: 'fbp', size: [26, 22, 31], voxel: [6, 6, 4] }

const cone = (changes = {}, shapes = BODY, views = 48) =>
  ellipsoidScan(
    shapes,
    scanner({ type: 'cone', columns: 40, rows: 44, pixelSize: [8, 6], ...changes }),
    range(views).map((view) => 7.5 * view),
    1e7,
  )

const helix = (shapes = BODY) => cone({ rows: 8, startZ: -75, feedPerView: 0.52 }, shapes, 288)

const withJitter = ({ channels: [channel], ...scan }) => ({
  ...scan,
  channels: [{ ...channel, angles: channel.angles.map((angle, view) => angle + Math.sin(view * view)) }],
})

/** The parts go through JSON, as they do on the disk. */
async function expectWhole(make, recipe, count = 3) {
  const [whole, parts] = [await make(recipe), []]
  for (const k of range(count)) {
    const { maps, ...rest } = await make({ ...recipe, part: { index: k + 1, count } })
    parts.push({ ...JSON.parse(JSON.stringify(rest)), maps })
  }
  const joined = joinParts(parts)
  expect({ ...joined.maps[0], values: 0 }).toEqual({ ...whole.maps[0], values: 0 })
  expect(worstError(allValues(joined.maps[0]), allValues(whole.maps[0]))).toBeLessThan(2e-5)
  expect(joined.report.warnings.toSorted()).toEqual(whole.report.warnings.toSorted())
  expect([joined.derivation, joined.report.settings]).toEqual([whole.derivation, whole.report.settings])
  for (const { maps, part } of parts) {
    const expected = positionOf(whole.maps[0], [0, 0, part.first])
    expect(positionOf(maps[0], [0, 0, 0])).toEqual(expected.map((mm) => expect.closeTo(mm, 6)))
  }
  return { whole: whole.report, joined: joined.report, parts }
}

onEachDevice((open) => {
  test('the parts of a cone beam are the whole', async () => {
    const [device, scan] = [await open(), cone({ patientPosition: 'FFDL', startZ: 9 })]
    await expectWhole((recipe) => run(device, scan, recipe), { ...FBP, centre: [3, -4, -6] }, 2)
  })
})

test.each([
  ['a helix that cuts the body off', () => helix([{ ...BODY[0], radii: [110, 70, 40] }]), { settings: { binning: 2 } }],
  ['a helix of uneven steps', () => withJitter(helix()), {}],
  ['a helix through metal', () => helix([...BODY, METAL]), { settings: { metal: true, waterMu: WATER } }],
  ['corrected views', cone, { settings: { rings: true, outliers: true, faultyPixels: true } }],
  ['water that only one part holds', cone, { settings: { waterRegion: [-20, 0, 30, 9] } }],
  ['parts that hold only air', cone, { voxel: [6, 6, 12], settings: { waterMu: WATER } }],
  ['"Low dose"', cone, { method: 'adaptive-filter', size: [64, 64, 4], voxel: [2.5, 2.5, 4] }],
])('raw parts are the whole with %s', async (_, scanOf, changes) => {
  const [device, scan] = [await openDevice('cpu'), scanOf()]
  const { whole, joined } = await expectWhole((recipe) => run(device, scan, recipe), { ...FBP, ...changes })
  expect(Object.keys(joined.corrections)).toEqual(Object.keys(whole.corrections))
  expect(joined.corrections.metal).toEqual(whole.corrections.metal)
  if (whole.waterMu) expect(joined.waterMu / whole.waterMu).toBeCloseTo(1, 5)
})

test('a part of a helix reads only the views near it', async () => {
  const [device, scan, reads] = [await openDevice('cpu'), helix(), []]
  const [channel] = scan.channels
  function counted(recipe) {
    const views = new Set()
    reads.push(views)
    const lineIntegrals = (view) => (views.add(view), channel.lineIntegrals(view))
    return run(device, { ...scan, channels: [{ ...channel, lineIntegrals }] }, recipe)
  }
  await expectWhole(counted, { ...FBP, size: [26, 22, 45] }, 4)
  expect(reads[1].size).toBeLessThan(0.6 * reads[0].size)
})

test('a part that is too large for memory is made in slabs', async () => {
  const [{ backend }, scan] = [await openDevice('cpu'), cone({ patientPosition: 'FFS' })]
  const make = (recipe) =>
    finished(managed(backend, (device) => reconstruct(scan, recipe, device), { arrayBytes: 16 * 26 * 22 * 7 }))
  const { parts } = await expectWhole(make, FBP, 2)
  expect(parts[0].maps[0].values).not.toBeInstanceOf(Float32Array)
})

test('a job whose parts would differ from the whole says so', async () => {
  const [device, part] = [await openDevice('cpu'), { index: 1, count: 2 }]
  const refusal = (changes, scan = cone()) => expect(run(device, scan, { ...FBP, part, ...changes })).rejects
  await refusal({ method: 'sirt' }).toThrow(/cannot be divided.*sirt is iterative/)
  await refusal({ method: 'robust-newton' }).toThrow(/cannot be divided.*iterative/)
  await refusal({ settings: { denoise: true } }).toThrow(/cannot be divided.*denoising/)
  await refusal({ part: { index: 1, count: 32 } }).toThrow(/more than its slices: 31/)
  await refusal({ method: 'second-pass', settings: { iterate: true } }, skullScan({ views: 20 })).toThrow(/iterate off/)
})

/** Seven tilted slices of a head. The last two are air, the noise grows from slice to slice, and two have metal. */
async function headImages(device) {
  const recipe = { method: 'fbp', settings: { linearise: true }, size: [64, 64, 1], voxel: [3, 3, 3] }
  const sliceOf = async (shapes) => (await run(device, skullScan({ shapes, views: 120 }), recipe)).maps[0]
  const [plain, metal] = [await sliceOf(SKULL), await sliceOf([...SKULL, rodOf('iron', 0, -40, 5)])]
  const noise = (z, at) => (6 + 3 * z) * ((Math.abs(Math.sin(at * at + z)) * 1e4) % 2)
  const slices = range(7).map((z) => (z > 4 ? plain.values.map(() => -1000) : [plain, metal][z % 2].values))
  return {
    ...plain,
    ...{ name: 'Head', modality: 'CT', kVp: 100, warnings: [] },
    grid: { size: [64, 64, 7], voxel: [3, 3, 3], centre: [5, -80, 700] },
    axes: [[1, 0, 0], [0, 0.96, -0.28], [0, 0.28, 0.96]], // prettier-ignore
    values: Float32Array.from(
      slices.flatMap((slice, z) => [...slice].map((hu, at) => hu + (z > 4 ? 0 : noise(z, at)))),
    ),
    origin: { attributes: { PatientID: '7' }, marks: { interpolatedSlices: [1, 3] } },
  }
}

test('the parts of a series are the whole, with what was judged from all of it', async () => {
  const device = await openDevice('cpu')
  const series = await headImages(device)
  const make = (recipe) => finished(reconstructImages(series, recipe, device))

  const quiet = await expectWhole(make, { method: 'adaptive-filter' }, 4)
  expect(quiet.whole.corrections.noise.noise).toBeGreaterThan(0)
  expect(quiet.joined.corrections).toEqual(quiet.whole.corrections)
  expect(quiet.parts.map((part) => partAlone(part).origin.marks.interpolatedSlices)).toEqual([[], [0], [0], []])

  const unhardened = await expectWhole(make, { method: 'second-pass' })
  expect(unhardened.whole.corrections.hardening.share).toBeGreaterThan(0)
  expect(unhardened.joined.corrections).toEqual(unhardened.whole.corrections)

  const { whole, joined } = await expectWhole(make, { method: 'nmar' })
  expect(joined.corrections.metal.millilitres / whole.corrections.metal.millilitres).toBeCloseTo(1, 2)

  // The memory holds three slabs, of which the middle one chooses the smoothing.
  const iterated = await expectWhole(make, { method: 'pwls', settings: { iterations: 2 }, memoryMiB: 1.75 }, 2)
  expect(iterated.joined.cost.map((cost, i) => cost / iterated.whole.cost[i])).toEqual([
    expect.closeTo(1, 6),
    expect.closeTo(1, 6),
  ])
})
