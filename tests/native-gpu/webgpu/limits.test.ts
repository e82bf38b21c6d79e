import { describe, expect, test } from 'vitest'
import { range } from '../../../core/base/numbers'
import { voxelIndex } from '../../../core/device/formula/inputs'
import { ARRAY_SHARE } from '../../../core/device/paging/memory-budget'
import { BufferPool } from '../../../native-gpu/webgpu/pool'
import { openDevice } from '../../support/devices'

describe('gpu limits', () => {
  test('a stencil spans an array larger than a binding, with more workgroups than one dimension holds', async () => {
    const device = await openDevice('gpu')
    const plane = 1024 * 1024
    const lines = device.update(device.zeros([33, 1024, 1024]), () => voxelIndex.y().squared(), {})
    const steps = device.map((x) => x.lines.neighbour([0, 1, 0]).minus(x.lines), { lines })
    for (const y of range(31)) {
      expect([...(await steps.read((y + 1) * plane - 1, 2))]).toEqual([2 * y + 1, 2 * y + 3])
    }
  })

  test('temporaries share one buffer, and idle buffers are bounded', async () => {
    const device = await openDevice('gpu')
    const { pool } = device.backend.hardware
    for (let i = 0; i < 20; i++) device.zeros([5, 5, 5])[Symbol.dispose]()
    expect(pool.idle).toHaveLength(1)
    for (const length of range(400)) device.filled([length + 1, 1, 1], 1)[Symbol.dispose]()
    await device.backend.finish()
    expect(pool.idle.length).toBeLessThanOrEqual(256)
  })

  test('idle buffers do not take a job that pages past its memory', () => {
    let [held, most] = [0, 0]
    const createBuffer = ({ size }) => ((most = Math.max(most, (held += size))), { size })
    const pool = new BufferPool({ device: { createBuffer }, destroy: ({ size }) => (held -= size) })
    const [count, length] = [40, 2 ** 24]
    for (const buffer of range(count).map(() => pool.zeros(length))) {
      pool.release(buffer)
      pool.zeros(length - 1)
    }
    expect(most).toBeLessThanOrEqual((4 * count * length) / ARRAY_SHARE)
  })
})
