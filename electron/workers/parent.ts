import { on } from 'node:events'
import { setImmediate } from 'node:timers/promises'
import type { GpuOpener } from '../../native-gpu/webgpu/backend'
import { openRemoteBackend } from './gpu/remote-backend'
import type { Assignment, GpuRequest, ParentMessage, WorkerMessage } from './protocol'

/** The process that started this worker. */
export interface Parent {
  readonly assignment: Promise<Assignment>
  /** What it says after the assignment, in order. */
  next(): Promise<ParentMessage>
  /** Resolves once the message has left, since the work that follows may hold the event loop for long. */
  send(message: WorkerMessage): Promise<void>
  /** Absent where the worker reaches the GPU by itself. */
  readonly openGpu?: GpuOpener
}

function electronParent(port: Electron.ParentPort): Parent {
  const [spoken, granted] = [on(port, 'message'), on(port, 'message')]
  async function first(events: AsyncIterator<Electron.MessageEvent[]>, withPort: boolean) {
    for (;;) {
      const [event] = (await events.next()).value as Electron.MessageEvent[]
      if ((event.data === null) === withPort) return event
    }
  }
  const next = async () => (await first(spoken, false)).data
  return {
    assignment: next(),
    next,
    send(message) {
      port.postMessage(message)
      return setImmediate()
    },
    async openGpu(options) {
      port.postMessage({ type: 'need-gpu' } satisfies GpuRequest)
      const [toWindow] = (await first(granted, true)).ports
      return openRemoteBackend(
        {
          post: (call) => toWindow.postMessage(call),
          listen: (onReply, onClose) =>
            toWindow
              .on('message', ({ data }) => onReply(data))
              .on('close', onClose)
              .start(),
        },
        options,
      )
    },
  }
}

function nodeParent(): Parent {
  process.on('disconnect', () => process.exit(1))
  const spoken = on(process, 'message')
  const next = async () => (await spoken.next()).value[0]
  return {
    assignment: next(),
    next,
    send: (message) => new Promise((resolve) => process.send?.(message, undefined, {}, () => resolve())),
  }
}

export const connectToParent = (): Parent => (process.parentPort ? electronParent(process.parentPort) : nodeParent())
