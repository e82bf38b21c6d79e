import { describe, expect, test } from 'vitest'
import { range } from '../../../core/base/numbers'
import { downloadVolume } from '../../../core/device/layout'
import { TASKS } from '../../../core/engine/protocols/tasks'
import { ctProjector, petProjector, phantom, sampleTaps } from '../../../native-gpu/webgpu/first-use/samples'
import { allOfSize } from '../../../native-gpu/webgpu/workgroups'
import { closedAfterTest } from '../../support/devices'
import { countsOf, mainMethods, openCounted, SUBSETS } from '../../support/gpu-work'
import { stallsByIteration, taskJobs } from '../../support/task-stalls'

async function counted() {
  const { backend, tally } = await openCounted()
  return { device: closedAfterTest(backend), backend, tally }
}

describe('gpu work', () => {
  test('the workgroup size changes no bit of a result', async () => {
    const { device, backend } = await counted()
    async function results(size: number) {
      backend.useWorkgroups(allOfSize(size))
      const [cone, ring] = [ctProjector(device, 16, 19, 5), petProjector(device, 12, 4)]
      const rays = cone.forward(phantom(device, cone.volumeShape))
      const wide = phantom(device, [1, 300, 3])
      device.filterColumns(wide, sampleTaps(300))
      const volume = cone.back(rays)
      const lines = ring.back(ring.forward(phantom(device, ring.volumeShape)))
      return Promise.all([volume.read(), wide.read(), lines.read(), device.dot(volume, volume)])
    }
    const narrow = await results(32)
    expect(narrow[3]).toBeGreaterThan(0)
    expect(await results(256)).toEqual(narrow)
  })

  // The figures of docs/architecture/devices.md.
  test.each([
    ['pwls', 26, SUBSETS],
    ['cgls', 11, 1],
    ['osc-tv-poly', 107, SUBSETS],
    ['osem, resolution model', 60, SUBSETS],
  ])('an iteration of %s takes %d dispatches, and moves only its cost', async (method, dispatches, submits) => {
    const { device, tally } = await counted()
    const counts = await countsOf(mainMethods(16, 2)[method](device), tally)
    expect(counts).toMatchObject({ dispatches, submits, uploads: 0, readBacks: 1, readBytes: 8, stalls: 1 })
  })

  test('the method that each task proposes stalls the card at most once an iteration', async () => {
    const jobs = taskJobs(12)
    // The first three do not iterate, and the last runs the method of "PET" on each frame.
    const others = ['View as it is', 'SUV', 'Attenuation map', 'PET, every frame']
    expect(new Set([...jobs.map(({ task }) => task), ...others])).toEqual(new Set(TASKS.map(({ name }) => name)))
    const { device, tally } = await counted()
    // Its preconditioner is a Fourier transform on the host.
    for (const { task, method, start } of jobs.filter(({ method }) => method !== 'robust-newton')) {
      const before = tally.stalls
      const stalls = await stallsByIteration(start(device), tally)
      if (stalls.length > 0) expect(Math.max(...stalls), `${task}: ${method}`).toBeLessThanOrEqual(1)
      else expect(tally.stalls - before, `${task}: ${method}, in all`).toBeLessThanOrEqual(20)
    }
  })

  test('little is read back for a large sum, or for one slice', async () => {
    const { device, tally } = await counted()
    const volume = device.filled([40, 50, 60], 2)
    expect(await device.dot(volume, volume)).toBe(4 * volume.length)
    expect(tally.readBytes).toBe(8)
    expect(await downloadVolume(volume, 31, 1)).toEqual(new Float32Array(2000).fill(2))
    expect(tally.readBytes).toBe(8 + 4 * 2000)
  })

  test('a table that has made way for others serves the commands that named it, and comes back', async () => {
    const { device } = await counted()
    const gains = [...range(300), 1]
    const lines = gains.map((gain) => {
      const line = device.filled([1, 1, 1], 1)
      device.filterColumns(line, Float32Array.of(gain))
      return line
    })
    const values = await Promise.all(lines.map((line) => line.read()))
    expect(values.map(([value]) => Math.round(value))).toEqual(gains)
  })
})
