import type { PreviewAnswer } from '../shared/packet'
import type { TaskProgress } from '../shared/state'
import type { Tasks } from './tasks'
import type { Question } from './tasks/examine'

export type TaskName = keyof Tasks
export type TaskInput<Name extends TaskName> = Parameters<Tasks[Name]>[0]
export type TaskOutput<Name extends TaskName> = Awaited<ReturnType<Tasks[Name]>>

/** A worker runs one task, and is then ended. */
export interface Assignment {
  readonly task: TaskName
  readonly input: unknown
}

export type ParentMessage =
  | { readonly type: 'stop' }
  | { readonly type: 'show'; readonly slice: number }
  | { readonly type: 'question'; readonly ticket: number; readonly question: Question }

export type WorkerMessage =
  | { readonly type: 'progress'; readonly progress: TaskProgress }
  | { readonly type: 'answer'; readonly ticket: number; readonly picture?: PreviewAnswer; readonly error?: string }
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
