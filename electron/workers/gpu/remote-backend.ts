import { InputError } from '../../../core/base/errors'
import type { GpuBackend } from '../../../native-gpu/webgpu/backend'
import { compact, type Call, type MethodName, type Opened, type Reply } from './calls'

export interface Line {
  post(call: Call): void
  listen(onReply: (reply: Reply) => void, onClose: () => void): void
}

const LOST = {
  message: 'The graphics card stopped responding. Try again, or choose the CPU as the device.',
  plain: true,
}

/** A back end in another process, or nothing if there is no adapter there. */
export async function openRemoteBackend(
  line: Line,
  options: { allowSoftware: boolean },
): Promise<GpuBackend | undefined> {
  const waiting = new Map<number, (reply: Reply) => void>()
  let nextTicket = 0
  let closed = false

  function settle(reply: Reply) {
    waiting.get(reply.ticket)?.(reply)
    waiting.delete(reply.ticket)
  }

  line.listen(settle, () => {
    closed = true
    for (const ticket of waiting.keys()) settle({ ticket, failure: LOST })
  })

  function post(method: Call['method'], args: readonly unknown[], ticket?: number) {
    const compacted = args.map((argument) => (argument instanceof Float32Array ? compact(argument) : argument))
    if (!closed) line.post({ method, args: compacted, ticket } as Call)
  }

  async function ask<Value>(method: Call['method'], ...args: unknown[]): Promise<Value> {
    const ticket = nextTicket++
    const { value, failure } = await new Promise<Reply>((resolve) => {
      if (closed) return resolve({ ticket, failure: LOST })
      waiting.set(ticket, resolve)
      post(method, args, ticket)
    })
    if (failure) throw failure.plain ? new InputError(failure.message) : new Error(failure.message)
    return value as Value
  }

  const tell =
    (method: MethodName) =>
    (...args: unknown[]) =>
      post(method, args)

  const opened = await ask<Opened | undefined>('open', options)
  if (!opened) return undefined
  return {
    kind: 'gpu',
    ...opened,
    useWorkgroups: tell('useWorkgroups'),
    allocate: tell('allocate'),
    release: tell('release'),
    write: tell('write'),
    evaluate: tell('evaluate'),
    forward: tell('forward'),
    back: tell('back'),
    backFiltered: tell('backFiltered'),
    backHelical: tell('backHelical'),
    forwardLines: tell('forwardLines'),
    backLines: tell('backLines'),
    forwardEvents: tell('forwardEvents'),
    backEvents: tell('backEvents'),
    filterColumns: tell('filterColumns'),
    read: (...args) => ask('read', ...args),
    reduce: (...args) => ask('reduce', ...args),
    finish: () => ask('finish'),
    close: async () => (closed ? undefined : ask('close')),
  }
}
