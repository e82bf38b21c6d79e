import { setImmediate } from 'node:timers/promises'
import type { Backend } from '../../core/device/backend'
import { openRemoteBackend } from './gpu/remote-backend'
import type { Assignment, GpuRequest, WorkerMessage } from './protocol'

/** The process that started this worker. */
export interface Parent {
  readonly assignment: Promise<Assignment>
  /** Resolves once the message has left, since the work that follows may hold the event loop for long. */
  send(message: WorkerMessage): Promise<void>
  /** Absent where the worker reaches the GPU by itself. */
  readonly openGpu?: (options: { allowSoftware: boolean }) => Promise<Backend | undefined>
}

function electronParent(port: Electron.ParentPort): Parent {
  const next = () => new Promise<Electron.MessageEvent>((resolve) => port.once('message', resolve))
  return {
    assignment: next().then(({ data }) => data as Assignment),
    send(message) {
      port.postMessage(message)
      return setImmediate()
    },
    async openGpu(options) {
      port.postMessage({ type: 'need-gpu' } satisfies GpuRequest)
      const [toWindow] = (await next()).ports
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
  return {
    assignment: new Promise((resolve) => process.once('message', (message) => resolve(message as Assignment))),
    send: (message) => new Promise((resolve) => process.send?.(message, undefined, {}, () => resolve())),
  }
}

export const connectToParent = (): Parent => (process.parentPort ? electronParent(process.parentPort) : nodeParent())
