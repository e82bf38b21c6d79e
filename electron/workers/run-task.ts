import { InputError, NeedsSetUp } from '../../core/base/errors'
import type { TaskProgress } from '../shared/state'
import type { Launcher, TaskInput, TaskName, TaskOutput } from './protocol'

export const DIED =
  'The process that did this work stopped unexpectedly, most likely for lack of memory. ' +
  'Nothing else was affected. Close other programs or choose a smaller grid, and try again.'

export interface TaskOptions {
  readonly signal: AbortSignal
  /** Asks the task to end early with what it has. */
  readonly stop?: AbortSignal
  /** Is given the way to ask the task for another live slice. */
  onStart?(show: (slice: number) => void): void
  onProgress?(progress: TaskProgress): void
}

/** Runs a task in a new process. It settles once that process is gone, so that its files can be moved or removed. */
export function runTask<Name extends TaskName>(
  launch: Launcher,
  task: Name,
  input: TaskInput<Name>,
  { signal, stop, onStart, onProgress }: TaskOptions,
): Promise<TaskOutput<Name>> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted()
    let settle = () => reject(new InputError(DIED))
    const { kill, tell } = launch(
      { task, input },
      {
        onMessage(message) {
          if (message.type === 'progress') return onProgress?.(message.progress)
          if (message.type === 'answer') return
          settle = () =>
            message.type === 'done'
              ? resolve(message.output as TaskOutput<Name>)
              : reject(new (message.needsSetUp ? NeedsSetUp : InputError)(message.message))
          kill()
        },
        onExit() {
          signal.removeEventListener('abort', kill)
          if (signal.aborted) reject(signal.reason)
          else settle()
        },
      },
    )
    signal.addEventListener('abort', kill)
    onStart?.((slice) => tell({ type: 'show', slice }))
    stop?.addEventListener('abort', () => tell({ type: 'stop' }))
  })
}
