import type { JobProgress, LiveSlice } from '../../core/job'
import type { Job } from '../session/state'
import type { Tasks } from './tasks'
import type { Picture, Question } from './tasks/examine'

export type TaskName = keyof Tasks
export type TaskInput<Name extends TaskName> = Parameters<Tasks[Name]>[0]
export type TaskOutput<Name extends TaskName> = Awaited<ReturnType<Tasks[Name]>>

export interface TaskProgress extends Omit<JobProgress, 'slice'> {
  readonly device?: Pick<Job, 'deviceName' | 'onGpu'>
  readonly live?: LiveSlice
  /** The size of a finished result that waits for room on the disk. */
  readonly heldBytes?: number
}

/** A worker runs one task, and is then ended. */
export interface Assignment {
  readonly task: TaskName
  readonly input: unknown
}

export type ParentMessage =
  { readonly type: 'stop' } | { readonly type: 'question'; readonly ticket: number; readonly question: Question }

export type WorkerMessage =
  | { readonly type: 'progress'; readonly progress: TaskProgress }
  | { readonly type: 'answer'; readonly ticket: number; readonly picture?: Picture; readonly error?: string }
  | { readonly type: 'done'; readonly output: unknown }
  | { readonly type: 'failed'; readonly message: string; readonly needsSetUp: boolean }

/** Under Electron a worker sends this to get a port to a GPU window of its own. */
export interface GpuRequest {
  readonly type: 'need-gpu'
}

export interface WorkerEvents {
  onMessage(message: WorkerMessage): void
  onExit(): void
}

export interface Worker {
  tell(message: ParentMessage): void
  /** Ends it at once. */
  kill(): void
}

/** Starts a solver process. */
export type Launcher = (assignment: Assignment, events: WorkerEvents) => Worker
