import { expect, test } from 'vitest'
import { range } from '../../../../core/base/numbers'
import { simulatePet } from '../../../../core/data/phantoms/pet/simulate'
import { finished } from '../../../../core/data/progress'
import { Device } from '../../../../core/device/device'
import { voxelIndex } from '../../../../core/device/formula/inputs'
import { sumOver } from '../../../../core/device/formula/value'
import { pagedBackend } from '../../../../core/device/paging/paged-backend'
import { reconstructPet } from '../../../../core/engine/pet/reconstruct'
import { reconstruct } from '../../../../core/engine/reconstruct'
import { randomValues, worstError } from '../../../support/arrays'
import { onEachDevice, openDevice } from '../../../support/devices'
import { allValues, managed, memoryStore, sameBits, watched } from '../../../support/large-jobs'
import { PHANTOM } from '../../../support/pet'
import { ellipsoidScan, scanner, WATER } from '../../../support/scans'

const SHAPE = [60, 7, 5] as const
const BYTES = 4 * 60 * 7 * 5

const ball = [{ centre: [8, -5, 1], radii: [60, 45, 9], value: WATER }]
const geometry = scanner({ type: 'cone', columns: 48, rows: 8, pixelSize: [7, 7] })
const scan = ellipsoidScan(ball, geometry, range(96).map((view) => 3.75 * view), 1e5) // prettier-ignore
const grid = { size: [24, 24, 6], voxel: [7, 7, 4] }

async function formulas(device: Device) {
  const [a, b, c] = [1, 2, 3].map((seed) => device.zeros(SHAPE).write(randomValues(SHAPE, seed, -2, -1)))
  const table = device.table([0.5, 2, 3])
  const stencil = (x) => x.a.neighbour([1, 2, 0]).plus(x.b.neighbour([0, -1, 1], 7).times(voxelIndex.y()))
  const looped = (x) => sumOver(3, 1, (k) => [x.table.at(k).times(x.c).plus(voxelIndex.y())])[0]
  device.update(c, (x) => stencil(x).plus(looped(x)).times(x.factor), { a, b, c, table, factor: 3 })
  a.write(Float32Array.of(9, 8), 100)
  const sums = device.reduce('sum', (x) => [stencil(x), x.c], { a, b, c })
  const most = device.max((x) => x.b.neighbour([0, 1, 0]).minus(x.c.squared()), { b, c })
  const running = device.sums()
  device.updateMany([c], (x) => [x.c.plus(stencil(x)), stencil(x)], { a, b, c }, running)
  const again = device.max((x) => x.running[0].plus(x.a.minus(x.b).minus(x.c).times(0)), { a, b, c, running })
  return {
    sums: [...(await sums), await running.total(), await again],
    most: await most,
    arrays: [await a.read(), await c.read()],
  }
}

onEachDevice((open) => {
  test.each([3.2, 1])('formulas give the same with room for %d of their three arrays', async (arrays) => {
    const device = await open()
    const { backend, seen } = watched(device.backend)
    const paged = await formulas(new Device(pagedBackend(backend, memoryStore(), arrays * BYTES)))
    const { sums, ...exact } = await formulas(device)
    expect(paged).toEqual({ ...exact, sums: sums.map((sum) => expect.closeTo(sum, 2)) })
    expect(seen.most).toBeLessThanOrEqual(arrays * BYTES)
  })

  // The first pages its subsets. The second holds the scan as one array, which alone is larger than the device.
  test.each(['osc-tv', 'cgls'])('%s gives the same on a device that holds a part of its data', async (method) => {
    const device = await open()
    const recipe = { method, ...grid, settings: { iterations: 2 } }
    const [small, large] = [watched(device.backend), watched(device.backend)]
    const start = (device) => reconstruct(scan, recipe, device)
    const [paged] = (await finished(managed(small.backend, start, { arrayBytes: 1e5 }))).maps
    const [whole] = (await finished(start(new Device(large.backend)))).maps
    expect(large.seen.most).toBeGreaterThan(3e5)
    expect(small.seen.most).toBeLessThanOrEqual(1e5)
    expect(small.seen.held).toBe(0)
    expect(worstError(allValues(paged), whole.values)).toBeLessThan(1e-3)
  })
})

test('PET gives the same, with its sinogram in pieces', async () => {
  const device = await openDevice('cpu')
  const pet = await simulatePet(PHANTOM)
  const recipe = { method: 'osem', voxel: [12, 12, 6], settings: { subsets: 1, iterations: 2 } }
  const { backend, seen } = watched(device.backend)
  const start = (device) => reconstructPet(pet, recipe, device)
  const [paged] = (await finished(managed(backend, start, { arrayBytes: 1.5e5 }))).maps
  expect(seen.most).toBeLessThanOrEqual(1.5e5)
  expect(worstError(paged.values, (await finished(start(device))).maps[0].values)).toBeLessThan(1e-4)
})

test('the CPU gives the same bits at addresses past 2 GiB', async () => {
  const device = await openDevice('cpu')
  const pet = await simulatePet(PHANTOM)
  const images = async () => [
    await finished(reconstruct(scan, { method: 'osc-tv', ...grid, settings: { iterations: 1 } }, device)),
    await finished(reconstructPet(pet, { method: 'osem', voxel: [16, 16, 6], settings: { iterations: 1 } }, device)),
  ]
  // An array that is never touched takes no real memory.
  const filler = device.zeros([3, 2 ** 14, 2 ** 14])
  const high = await images()
  filler[Symbol.dispose]()
  expect((await images()).map(({ maps }, k) => sameBits(maps[0], high[k].maps[0]))).toEqual([true, true])
})

test('a store that fails fails the job', async () => {
  const store = { ...memoryStore(), write: () => expect.unreachable('the disk is full') }
  const device = new Device(pagedBackend((await openDevice('cpu')).backend, store, 2 * BYTES))
  const arrays = range(3).map(() => device.filled(SHAPE, 1))
  for (const array of arrays) await expect(array.read()).rejects.toThrow('the disk is full')
})

test('what cannot fit is refused before any work, and both of the cures that it names fit', async () => {
  const { backend, seen } = watched((await openDevice('cpu')).backend)
  const run = (changes, options) =>
    finished(
      managed(
        backend,
        (device) => reconstruct(scan, { method: 'sirt', ...grid, settings: { iterations: 1 }, ...changes }, device),
        options,
      ),
    )
  const { message } = await run({}, { arrayBytes: 2e4 }).catch((error) => error)
  await expect(run({}, { arrayBytes: 1e5, store: memoryStore(1e4) })).rejects.toThrow(/of the disk.*Free some space/)
  expect(seen.most).toBe(0)

  const [, mebibytes, size, voxel] = message.match(/fit with (\d+) MiB of memory, or with (.*) voxels of (.*) mm/)
  const numbers = (text: string) => text.split(' x ').map(Number)
  const [larger] = (await run({}, { arrayBytes: 0.75 * 2 ** 20 * mebibytes })).maps
  expect(sameBits(larger, (await run({}, {})).maps[0])).toBe(true)
  const [coarser] = (await run({ size: numbers(size), voxel: numbers(voxel) }, { arrayBytes: 2e4 })).maps
  expect(coarser.grid.size[0]).toBeGreaterThan(12)
})
