import type { Backend } from '../../../core/device/backend'
import { InputError, messageOf } from '../../../core/errors'
import { compact, type Call, type Reply } from './calls'

type Opener = (options: { allowSoftware: boolean }) => Promise<Backend | undefined>

/** The far end of a remote back end: returns what takes its calls, in order. */
export function hostBackend(open: Opener, reply: (reply: Reply) => void): (call: Call) => Promise<void> {
  let backend: Backend | undefined
  // After a call that nobody waits for has failed, no later value can be trusted.
  let broken: Reply['failure']

  function perform(call: Call): unknown {
    if (call.method === 'open') return open(...call.args).then((opened) => (backend = opened)?.name)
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
