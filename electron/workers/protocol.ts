import type { JobProgress, LiveSlice } from '../../core/job'
import type { Tasks } from './tasks'

export type TaskName = keyof Tasks
export type TaskInput<Name extends TaskName> = Parameters<Tasks[Name]>[0]
export type TaskOutput<Name extends TaskName> = Awaited<ReturnType<Tasks[Name]>>

export interface TaskProgress extends Omit<JobProgress, 'slice'> {
  readonly deviceName: string
  readonly live?: LiveSlice
}

/** A worker runs one task, and is then ended. */
export interface Assignment {
  readonly task: TaskName
  readonly input: unknown
}

export type WorkerMessage =
  | { readonly type: 'progress'; readonly progress: TaskProgress }
  | { readonly type: 'done'; readonly output: unknown }
  | { readonly type: 'failed'; readonly message: string }

/** Under Electron a worker sends this to get a port to a GPU window of its own. */
export interface GpuRequest {
  readonly type: 'need-gpu'
}

export interface WorkerEvents {
  onMessage(message: WorkerMessage): void
  onExit(): void
}

/** Starts a solver process, and returns what ends it at once. */
export type Launcher = (assignment: Assignment, events: WorkerEvents) => () => void
