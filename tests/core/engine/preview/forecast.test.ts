import { readFileSync, writeFileSync } from 'node:fs'
import { expect, onTestFinished, test, vi } from 'vitest'
import { range } from '../../../../core/base/numbers'
import { finished } from '../../../../core/data/progress'
import { lengthOf } from '../../../../core/device/backend'
import { Device } from '../../../../core/device/device'
import { reconstructPet } from '../../../../core/engine/pet/reconstruct'
import { reconstruct } from '../../../../core/engine/reconstruct'
import { binCount } from '../../../../core/geometry/pet/scanner'
import { provideModels } from '../../../../core/methods/denoise/model'
import { openScan } from '../../../../electron/engine/open-scan'
import { openEmission } from '../../../../electron/workers/preview/emission'
import { openPreviewSource } from '../../../../electron/workers/preview/preview-source'
import { Previews } from '../../../../electron/workers/preview/previews'
import { openDevice } from '../../../support/devices'
import { writeDiscScan } from '../../../support/disc-scan'
import { timedScan, TIMING } from '../../../support/emission/timed-scan'
import { SMALL } from '../../../support/pet'
import { scratchFolder } from '../../../support/scratch'

async function peakBytes(job) {
  const { backend } = await openDevice('cpu')
  const held = new Map()
  let peak = 0
  const allocate = (id, shape) => {
    held.set(id, 4 * lengthOf(shape))
    peak = Math.max(
      peak,
      [...held.values()].reduce((a, b) => a + b),
    )
    backend.allocate(id, shape)
  }
  const release = (id) => (held.delete(id), backend.release(id))
  await finished(job(new Device({ ...backend, allocate, release })))
  return peak
}

async function finishedPreview(previews: Previews, recipe) {
  let picture
  do picture = await previews.advance({ kind: 'preview', recipe, device: 'cpu', fullDetail: false })
  while (picture.share < 1)
  return picture
}

test.each([
  { method: 'fbp' },
  { method: 'cgls', settings: { iterations: 2 } },
  { method: 'pwls', settings: { iterations: 2 }, size: [300, 300, 8] },
])('the memory forecast for $method is near the job’s real peak', async (recipe) => {
  const source = writeDiscScan(scratchFolder())
  const previews = new Previews(await openPreviewSource({ source }), async () => (await openDevice('cpu')).backend)
  const picture = await finishedPreview(previews, recipe)
  expect(picture.coarse).toBe(recipe.size !== undefined)
  const scan = await openScan(source)
  const ratio = picture.forecast.arrayBytes / (await peakBytes((device) => reconstruct(scan, recipe, device)))
  expect(ratio).toBeGreaterThan(0.8)
  expect(ratio).toBeLessThan(1.6)
})

test('the memory forecast of a PET scan counts its time bins, unless they are summed', async () => {
  const sinograms = range(TIMING.bins).map(() => new Float32Array(binCount(SMALL)).fill(1))
  const scan = timedScan(SMALL, { sinograms })
  const previews = new Previews(openEmission(scan), async () => (await openDevice('cpu')).backend)
  for (const timeOfFlight of [true, false]) {
    const recipe = { method: 'osem', settings: { iterations: 1, subsets: 3, timeOfFlight } }
    const { forecast } = await finishedPreview(previews, recipe)
    const ratio = forecast.arrayBytes / (await peakBytes((device) => reconstructPet(scan, recipe, device)))
    expect(ratio).toBeGreaterThan(0.8)
    expect(ratio).toBeLessThan(1.6)
  }
})

test('the time forecast allows for denoising every slice', async () => {
  const { backend } = await openDevice('cpu')
  // Only the model moves this clock, by a microsecond for each voxel.
  let now = 0
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now)
  onTestFinished(() => clock.mockRestore())
  const run = async (block) => ((now += block.length / 1000), block)
  provideModels(async () => ({ fixedSize: [undefined, undefined, 1], run, [Symbol.dispose]() {} }))
  const previews = new Previews(
    await openPreviewSource({ source: writeDiscScan(scratchFolder()) }),
    async () => backend,
  )
  const seconds = async (denoise) =>
    (await finishedPreview(previews, { method: 'fbp', settings: { denoise } })).forecast.seconds
  expect((await seconds(true)) - (await seconds(false))).toBeCloseTo((64 * 64 * 8) / 1e6, 3)
})

test.each(['HFS', 'FFS'])(
  'the preview is the result’s own slice that was asked for, lying %s',
  async (patientPosition) => {
    const source = writeDiscScan(scratchFolder())
    const file = JSON.parse(readFileSync(source, 'utf8'))
    writeFileSync(source, JSON.stringify({ ...file, geometry: { ...file.geometry, patientPosition } }))
    const device = await openDevice('cpu')
    const previews = new Previews(await openPreviewSource({ source }), async () => device.backend)
    const [whole] = (await finished(reconstruct(await openScan(source), { method: 'fbp' }, device))).maps
    for (const firstSlice of [1, 6]) {
      const { slice, place } = await finishedPreview(previews, { method: 'fbp', firstSlice })
      const errors = slice.values.map((value, at) =>
        Math.abs(value - whole.values[firstSlice * slice.values.length + at]),
      )
      expect([place, Math.max(...errors) < 1e-5]).toEqual([{ index: firstSlice, count: 8 }, true])
    }
  },
)
