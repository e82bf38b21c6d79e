import { expect, test } from 'vitest'
import { range } from '../../../core/base/numbers'
import { finished } from '../../../core/data/progress'
import { reconstruct } from '../../../core/engine/reconstruct'
import { PATIENT_POSITIONS } from '../../../core/geometry/patient-position'
import { worstError } from '../../support/arrays'
import { onEachDevice, openDevice } from '../../support/devices'
import { allValues, managed, memoryStore, sameBits, watched } from '../../support/large-jobs'
import { ellipsoidScan, scanner, WATER } from '../../support/scans'

const BODY = [
  { centre: [4, -3, 2], radii: [62, 50, 55], value: WATER },
  { centre: [25, 14, 20], radii: [14, 14, 14], value: WATER / 2 },
]
const TURN = range(48).map((view) => 7.5 * view)
const GRID = { size: [26, 22, 31], voxel: [6, 6, 4] }
/** Room for slabs of seven slices. */
const arrayBytes = 4 * 4 * 26 * 22 * 7

const cone = (changes = {}, shapes = BODY, angles = TURN) =>
  ellipsoidScan(shapes, scanner({ type: 'cone', columns: 40, rows: 44, pixelSize: [8, 6], ...changes }), angles, 1e7)

const fbp =
  (scan, recipe = {}) =>
  (device) =>
    reconstruct(scan, { method: 'fbp', ...GRID, ...recipe }, device)

async function expectNoSeams(device, start, room = arrayBytes) {
  const [slabs, whole] = [
    await finished(managed(device.backend, start, { arrayBytes: room })),
    await finished(start(device)),
  ]
  const [{ values, ...label }] = slabs.maps
  expect(values).not.toBeInstanceOf(Float32Array)
  expect(label).toEqual({ ...whole.maps[0], values: undefined })
  expect(worstError(allValues(slabs.maps[0]), whole.maps[0].values)).toBeLessThan(2e-5)
  expect(slabs.report.warnings).toEqual(whole.report.warnings)
  return whole.report
}

onEachDevice((open) => {
  test('slabs of a cone beam are the whole volume’s', async () => void (await expectNoSeams(await open(), fbp(cone()))))
})

test.each(PATIENT_POSITIONS)('slabs fall into place for a patient who lies %s', async (patientPosition) => {
  await expectNoSeams(await openDevice('cpu'), fbp(cone({ patientPosition, startZ: 9 })))
})

const METAL = { centre: [-20, 5, -6], radii: [8, 8, 16], value: 15 * WATER }
const WIDE = [{ centre: [0, 0, 0], radii: [110, 70, 30], value: WATER }]
const ALL = { rings: true, outliers: true, faultyPixels: true, scatter: true, binning: 2 }

test.each([
  ['a parallel beam', () => cone({ type: 'parallel', pixelSize: [4, 3] }), {}],
  ['a rolled detector', () => cone({ roll: 2 }), {}],
  ['thick slices', cone, { voxel: [6, 6, 13] }],
  ['a grid taller than the beam', cone, { voxel: [6, 6, 9] }],
  ['an object that only the middle slabs cut off', () => cone({}, WIDE), {}],
  ['every correction of the views', cone, { settings: ALL }],
  ['calibration on a small region', cone, { settings: { waterRegion: [-20, 0, 20, 9] } }],
])('there are no seams with %s', async (_, scan, recipe) => {
  await expectNoSeams(await openDevice('cpu'), fbp(scan(), recipe))
})

test('metal is found once for all slabs, or refused with the memory that it needs', async () => {
  const device = await openDevice('cpu')
  const recipe = { size: [64, 64, 40], voxel: [2.5, 2.5, 3], settings: { metal: true, waterMu: WATER } }
  const start = fbp(cone({}, [...BODY, METAL]), recipe)
  await expect(finished(managed(device.backend, start, { arrayBytes: 3e5 }))).rejects.toThrow(/Metal.*Allow 2 MiB/)
  const { corrections } = await expectNoSeams(device, start, 1e6)
  expect(corrections.metal.millilitres).toBeGreaterThan(2)
})

test('there are no seams in a helix', async () => {
  const angles = range(48 * 6).map((view) => 7.5 * view)
  const [device, scan] = [await openDevice('cpu'), cone({ rows: 12, feedPerView: 0.6, startZ: -86 }, BODY, angles)]
  await expectNoSeams(device, fbp(scan))
  // Thin slices share their stretch of the helix with a few neighbours, which may lie in another slab.
  await expectNoSeams(device, fbp(scan, { voxel: [6, 6, 1.5] }))
})

test('a resumed job keeps the slabs that it had made, unless they are damaged', async () => {
  const { backend, seen } = watched((await openDevice('cpu')).backend)
  const start = fbp(cone({ patientPosition: 'FFS' }), { settings: { calibrate: true } })
  const options = { arrayBytes, store: memoryStore(), seconds: 0 }
  const [whole] = (await finished(managed(backend, start, { arrayBytes }))).maps
  const all = seen.projections
  for await (const { done, total } of managed(backend, start, options)) if (done / total > 0.7) break

  seen.projections = 0
  const resumed = await finished(managed(backend, start, { ...options, seconds: Infinity }))
  expect(sameBits(resumed.maps[0], whole)).toBe(true)
  expect(seen.projections).toBeLessThan(0.3 * all)

  options.store.files.get('map-0')[whole.values.length - 9] = 1
  expect(sameBits((await finished(managed(backend, start, options))).maps[0], whole)).toBe(true)
})

test('a slice or a volume that cannot fit is refused', async () => {
  const { backend } = await openDevice('cpu')
  const run = (options) => finished(managed(backend, fbp(cone()), options))
  await expect(run({ arrayBytes: arrayBytes / 8 })).rejects.toThrow(/too large.*would fit with 1 MiB.*or with 2\d x/)
  await expect(run({ arrayBytes, store: memoryStore(1e5) })).rejects.toThrow(/of the disk/)
})
