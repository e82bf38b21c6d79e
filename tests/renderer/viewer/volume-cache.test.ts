import { expect, test } from 'vitest'
import { sourceOf } from '../../../core/data/review/source'
import { PATIENT_AXES } from '../../../core/geometry/grid'
import { VolumeCache } from '../../../renderer/viewer/voxels/volume-cache'

const [SIDE, SLICES] = [512, 48]
const SLICE_BYTES = 4 * SIDE * SIDE
const grid = { size: [SIDE, SIDE, SLICES], voxel: [1, 1, 1], centre: [0, 0, (SLICES - 1) / 2] }
const NAME = { job: 'a', map: 0, grid, axes: PATIENT_AXES }

/** Each slice begins with its own number. `gate` may hold a request back, or fail it. */
function cacheOf(slicesOfMemory, gate = async (slices) => slices) {
  const reports = []
  async function fetchSlices(_, slices) {
    await gate(slices)
    const values = new Float32Array(slices.length * SIDE * SIDE)
    slices.forEach((slice, at) => (values[at * SIDE * SIDE] = slice))
    return values
  }
  const cache = new VolumeCache(fetchSlices, slicesOfMemory * SLICE_BYTES, (loading) => reports.push(loading))
  cache.show([NAME])
  return { cache, reports }
}

const between = (...depths) => [sourceOf(NAME), depths.map((z) => [0, 0, z])]
const numbersIn = ({ terms }) => terms[0].voxels.slices.map((slice) => slice[0])

test('one slice does not wait for the volume, and a plane across them makes do meanwhile', async () => {
  const { cache, reports } = cacheOf(100, (slices) => (slices.length > 1 ? new Promise(() => {}) : undefined))
  const axial = await cache.glance(...between(21))
  expect([axial.exact, numbersIn(axial.source)[21]]).toEqual([true, 21])
  expect((await cache.glance(...between(0, 47))).exact).toBe(false)
  expect(reports).toMatchObject([{ progress: 0 }])
})

test('a volume too large for memory is thinned, yet its slices and figures are exact', async () => {
  const { cache, reports } = cacheOf(16)
  const thinned = numbersIn(await cache.whole(sourceOf(NAME)))
  expect(new Set(thinned).size).toBe(12)
  thinned.forEach((slice, z) => expect(Math.abs(slice - z)).toBeLessThanOrEqual(3))
  expect(reports.at(-1).progress).toBe(1)
  expect(numbersIn(await cache.exactly(...between(5, 10))).slice(5, 11)).toEqual([5, 6, 7, 8, 9, 10])
  await expect(cache.exactly(...between(0, 47))).rejects.toThrow('fit in memory')
  cache.trim()
  expect(new Set(numbersIn(await cache.whole(sourceOf(NAME)))).size).toBe(13)
})

test('a failed request is reported, and tried again at the next need', async () => {
  let broken = true
  const { cache, reports } = cacheOf(100, async () => broken && Promise.reject(new Error('The file is gone.')))
  await expect(cache.glance(...between(0))).rejects.toThrow('gone')
  await expect.poll(() => reports.at(-1).error).toBe('The file is gone.')
  broken = false
  expect((await cache.glance(...between(0))).exact).toBe(true)
})
