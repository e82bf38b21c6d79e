import { describe, expect, test } from 'vitest'
import { chooseAdapter } from '../../../native-gpu/webgpu/adapter'
import { Failures } from '../../../native-gpu/webgpu/failures'
import { openDevice } from '../../support/devices'

describe('gpu failures', () => {
  test('a refused command rejects every later promise', async () => {
    const device = await openDevice('gpu')
    const array = device.filled([2, 3, 4], 1)
    device.backend.queue.kernels.get({ workgroup: 1, buffers: [], code: 'not WGSL' })
    await Promise.all(
      [array.read(), device.dot(array, array), device.backend.finish()].map((result) =>
        expect(result).rejects.toThrow('refused a command'),
      ),
    )
  })

  test('a lost device rejects, and can still be closed', async () => {
    const device = await openDevice('gpu')
    const array = device.filled([2, 3, 4], 1)
    device.backend.queue.device.destroy()
    await expect(array.read()).rejects.toThrow('stopped working')
    await expect(device.backend.finish()).rejects.toThrow('stopped working')
  })

  test('lack of memory is named, not the errors that follow from it', async () => {
    const scopes = []
    const failures = new Failures({
      lost: new Promise(() => {}),
      pushErrorScope: (scope) => scopes.push(scope),
      popErrorScope: async () => ({ message: scopes.pop() }),
    })
    await expect(failures.guard(Promise.resolve())).rejects.toThrow('ran out of memory')
  })

  test('a plane too large for any buffer is refused before it is allocated', async () => {
    const device = await openDevice('gpu')
    expect(() => device.zeros([1, 9000, 9000])).toThrow('too large for a graphics card')
  })
})

describe('gpu adapters', () => {
  const offering = (adapter) => ({ requestAdapter: async () => adapter })

  test.each([
    { info: { vendor: 'mesa', device: 'llvmpipe (LLVM 15)' } },
    { info: { vendor: 'unknown', isFallbackAdapter: true } },
    { isFallbackAdapter: true, requestAdapterInfo: async () => ({}) },
    { isFallbackAdapter: false, requestAdapterInfo: async () => ({ vendor: 'google', architecture: 'swiftshader' }) },
  ])('software adapter %# is taken only when allowed', async (adapter) => {
    expect(await chooseAdapter(offering(adapter), false)).toBeUndefined()
    expect((await chooseAdapter(offering(adapter), true)).name).toMatch(/\(software\)$/)
  })

  test('a card is taken, and named', async () => {
    const info = { vendor: 'nvidia', architecture: 'ampere', device: '0x2204', description: '' }
    expect((await chooseAdapter(offering({ info }), false)).name).toBe('nvidia ampere')
    expect(await chooseAdapter(offering(null), true)).toBeUndefined()
  })
})
