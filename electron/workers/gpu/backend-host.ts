import { InputError, messageOf } from '../../../core/base/errors'
import type { GpuBackend, GpuOpener } from '../../../native-gpu/webgpu/backend'
import { compact, type Call, type Opened, type Reply } from './calls'

/** The far end of a remote back end: returns what takes its calls, in order. */
export function hostBackend(open: GpuOpener, reply: (reply: Reply) => void): (call: Call) => Promise<void> {
  let backend: GpuBackend | undefined
  // After a call that nobody waits for has failed, no later value can be trusted.
  let broken: Reply['failure']

  async function start(...args: Parameters<GpuOpener>): Promise<Opened | undefined> {
    backend = await open(...args)
    return backend && { name: backend.name, adapter: backend.adapter }
  }

  function perform(call: Call): unknown {
    if (call.method === 'open') return start(...call.args)
    if (!backend) throw new Error('The GPU was used before it was opened')
    return Reflect.apply(backend[call.method], backend, call.args)
  }

  return async (call) => {
    const { ticket } = call
    if (broken && call.method !== 'close') return ticket === undefined ? undefined : reply({ ticket, failure: broken })
    try {
      const outcome = perform(call)
      if (ticket === undefined) return
      const value = await outcome
      reply({ ticket, value: value instanceof Float32Array ? compact(value) : value })
    } catch (error) {
      const failure = { message: messageOf(error), plain: error instanceof InputError }
      if (ticket === undefined) broken = failure
      else reply({ ticket, failure })
    }
  }
}
