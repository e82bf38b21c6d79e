import { expect, test } from 'vitest'
import { range } from '../../../../core/base/numbers'
import { builtInSimulation } from '../../../../core/data/phantoms/built-in'
import { simulatePet } from '../../../../core/data/phantoms/pet/simulate'
import { simulateScan } from '../../../../core/data/phantoms/simulate'
import { finished } from '../../../../core/data/progress'
import { reconstructPet } from '../../../../core/engine/pet/reconstruct'
import { reconstruct } from '../../../../core/engine/reconstruct'
import { METHODS } from '../../../../core/methods'
import { PET_METHODS } from '../../../../core/methods/pet'
import { onEachDevice, openDevice } from '../../../support/devices'
import { managed, memoryStore, sameBits, watched } from '../../../support/large-jobs'
import { PHANTOM } from '../../../support/pet'
import { ellipsoidScan, scanner, WATER } from '../../../support/scans'

/** Runs a job to its end, looking at its live slices, and gives the store as it was after the last checkpoint. */
async function runWithCheckpoints(backend, start, options = {}) {
  const store = memoryStore()
  const job = managed(backend, start, { store, seconds: 0, ...options })
  let step = await job.next()
  for (; !step.done; step = await job.next()) await step.value.slice?.()
  return { store, whole: step.value }
}

async function expectToResume(device, start, options = {}) {
  const [first, second] = [watched(device.backend), watched(device.backend)]
  const { store, whole } = await runWithCheckpoints(first.backend, start, options)
  const resumed = await finished(managed(second.backend, start, { store, ...options }))
  expect(resumed.report.resumedAt).toBeGreaterThan(0.1)
  expect(second.seen.projections).toBeLessThan(first.seen.projections)
  expect(resumed.maps.map((map, k) => sameBits(map, whole.maps[k]))).toEqual(whole.maps.map(() => true))
  expect({ ...resumed.report, seconds: 0, resumedAt: undefined }).toEqual({ ...whole.report, seconds: 0 })
}

function smallScan(phantom: string) {
  const { geometry, angles, ...rest } = builtInSimulation(phantom)
  const pixelSize = [(geometry.pixelSize[0] * geometry.columns) / 48, geometry.pixelSize[1]]
  return simulateScan({
    ...rest,
    geometry: { ...geometry, columns: 48, pixelSize, centre: [23.5, geometry.centre[1]] },
    angles: angles.filter((_, view) => view % 3 === 0),
  })
}

const fewIterations = ({ settings }) => ('iterations' in settings ? { iterations: 3 } : {})

const scans = {}

test.each(METHODS)('$name resumes to the same bits', async (method) => {
  const phantom = method.spectral ? 'iodine-vials' : 'water-bone'
  const recipe = { method: method.name, settings: fewIterations(method) }
  const scan = (scans[phantom] ??= smallScan(phantom))
  await expectToResume(await openDevice('cpu'), (device) => reconstruct(scan, recipe, device))
})

test.each(PET_METHODS.filter((method) => 'run' in method))(
  '$name, for PET, resumes to the same bits',
  async (method) => {
    const scan = (scans.pet ??= await simulatePet({ ...PHANTOM, noise: true }))
    const recipe = { method: method.name, voxel: [16, 16, 6], settings: fewIterations(method) }
    await expectToResume(await openDevice('cpu'), (device) => reconstructPet(scan, recipe, device))
  },
)

const disc = (seed = 1) =>
  ellipsoidScan(
    [{ centre: [5, 0, 0], radii: [60, 50, 99], value: WATER }],
    scanner({ columns: 32, pixelSize: [10, 10] }),
    range(48).map((view) => 7.5 * view),
    1e4,
    seed,
  )

const pwls =
  (scan, settings = {}) =>
  (device) =>
    reconstruct(scan, { method: 'pwls', settings: { iterations: 3, ...settings } }, device)

onEachDevice((open) => {
  test('a job that pages resumes too', async () => expectToResume(await open(), pwls(disc()), { arrayBytes: 2e4 }))
})

function withOneValueChanged() {
  const scan = disc()
  const { lineIntegrals } = scan.channels[0]
  scan.channels[0].lineIntegrals = async (view) =>
    (await lineIntegrals(view)).map((v, at) => (view === 46 && at === 9 ? v + 1e-5 : v))
  return scan
}

const spoil = (prefix: string) => (store) => ([...store.files].findLast(([name]) => name.startsWith(prefix))[1][1] += 1)

test.each([
  ['one value of the data', { start: pwls(withOneValueChanged()) }, /other data/],
  ['a setting', { start: pwls(disc(), { strength: 2 }) }, /other settings/],
  ['its length', { start: pwls(disc(), { iterations: 1 }) }, /other settings/],
  ['the version or device', { key: 'other' }, /another version/],
  ['the format', { harm: (store) => (store.text = store.text.replace('checkpoint/1', 'checkpoint/2')) }, /version/],
  ['a saved array', { harm: spoil('array') }, /damaged/],
  ['an answer', { harm: spoil('answers') }, /damaged/],
  ['the note', { harm: (store) => (store.text = store.text.replace(/"steps":\d+/, '"steps":2')) }, /damaged/],
  ['the files', { harm: (store) => store.files.clear() }, /damaged/],
])('a job starts afresh after a change to %s', async (_, { start = pwls(disc()), key = 'job', harm }, reason) => {
  const device = await openDevice('cpu')
  const { store } = await runWithCheckpoints(device.backend, pwls(disc()))
  harm?.(store)
  const told = []
  const { maps, report } = await finished(managed(device.backend, start, { store, key, told, seconds: 0 }))
  expect(told).toEqual([expect.stringMatching(reason)])
  expect(report.resumedAt).toBeUndefined()
  expect(sameBits(maps[0], (await finished(start(device))).maps[0])).toBe(true)
})

test('a job goes on when its checkpoints cannot be saved, and says so once', async () => {
  const device = await openDevice('cpu')
  const [store, told] = [{ ...memoryStore(), commit: () => expect.unreachable('the disk is full') }, []]
  const { maps } = await finished(managed(device.backend, pwls(disc()), { store, told, seconds: 0 }))
  expect(told).toEqual([expect.stringMatching(/No more checkpoints.*disk is full/)])
  expect(sameBits(maps[0], (await finished(pwls(disc())(device))).maps[0])).toBe(true)
})

test('a short job writes nothing', async () => {
  const store = memoryStore()
  await finished(managed((await openDevice('cpu')).backend, pwls(disc()), { store, seconds: 600 }))
  expect([store.files.size, store.text]).toEqual([0, undefined])
})
