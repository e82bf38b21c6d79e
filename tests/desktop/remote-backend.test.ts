import { expect, test } from 'vitest'
import { InputError } from '../../core/base/errors'
import { hostBackend } from '../../electron/workers/gpu/backend-host'
import { openRemoteBackend } from '../../electron/workers/gpu/remote-backend'

/** A remote back end whose far end is `far`, with messages cloned as a port would. */
async function connect(far) {
  const line = { onReply: undefined, cut: undefined }
  const take = hostBackend(
    async () => far,
    (reply) => line.onReply(structuredClone(reply)),
  )
  const backend = await openRemoteBackend(
    {
      post: (call) => void take(structuredClone(call)),
      listen: (onReply, cut) => Object.assign(line, { onReply, cut }),
    },
    { allowSoftware: true },
  )
  return { backend, cut: line.cut }
}

test('no adapter at the far end gives no back end', async () => {
  expect((await connect(undefined)).backend).toBeUndefined()
})

test('a subarray crosses without the buffer behind it', async () => {
  let received
  const { backend } = await connect({ name: 'far', write: (...args) => (received = args[2]) })
  backend.write(1, 0, Float32Array.of(1, 2, 3, 4).subarray(1, 3))
  expect([...new Float32Array(received.buffer)]).toEqual([2, 3])
})

test('a failure that nobody waits for rejects the next promise, as the same kind of error', async () => {
  const allocate = () => {
    throw new InputError('Too large.')
  }
  const { backend } = await connect({ name: 'far', allocate, finish: async () => {} })
  await backend.finish()
  backend.allocate(1, [1, 1, 1])
  await expect(backend.finish()).rejects.toEqual(new InputError('Too large.'))
})

test('a dead window rejects what is waiting and what comes later', async () => {
  const { backend, cut } = await connect({ name: 'far', read: () => new Promise(() => {}) })
  const waiting = backend.read(1, 0, 1)
  cut()
  await expect(waiting).rejects.toThrow(/graphics card stopped/)
  await expect(backend.finish()).rejects.toThrow(/graphics card stopped/)
})
