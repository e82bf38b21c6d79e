import { randomUUID } from 'node:crypto'
import { rm } from 'node:fs/promises'
import { join } from 'node:path'
import { InputError, messageOf } from '../../core/errors'
import type { TaskOptions } from '../workers/run-task'
import type { TaskProgress } from '../workers/protocol'
import { Records } from './records'
import type { Job, ResultInfo } from './state'

/** Makes a result and keeps it in `folder`. */
export type Work = (folder: string, options: TaskOptions) => Promise<ResultInfo>

export const isPending = ({ status }: Job): boolean => status === 'queued' || status === 'running'

/** The queue. Jobs run one at a time, since each takes every core or the whole graphics card. */
export class Jobs extends Records<Job> {
  private queue = Promise.resolve()
  private liveSlice?: { readonly id: string; readonly values: Float32Array }

  constructor(
    private readonly root: string,
    onChange: () => void,
  ) {
    super('result', onChange)
  }

  enqueue(order: Pick<Job, 'inputId' | 'title' | 'recipe' | 'device'>, work: Work): string {
    const id = randomUUID()
    const number = (this.all.findLast(({ inputId }) => inputId === order.inputId)?.number ?? 0) + 1
    this.put({ ...order, id, number, status: 'queued', exports: [] })
    const signal = this.signal(id)
    this.queue = this.queue.then(() => (signal.aborted ? undefined : this.run(id, work, signal)))
    return id
  }

  cancel(id: string): void {
    if (!isPending(this.get(id))) return
    this.update(id, { status: 'cancelled', live: undefined })
    this.stop(id)
  }

  override remove(id: string): void {
    super.remove(id)
    void this.discardFiles(id)
  }

  /** Empty once the job has ended. */
  live(id: string): Float32Array<ArrayBuffer> {
    return new Float32Array(this.liveSlice?.id === id ? this.liveSlice.values : [])
  }

  finished(id: string): { result: ResultInfo; folder: string } {
    const { result } = this.get(id)
    if (!result) throw new InputError('That job has no result.')
    return { result, folder: join(this.root, id) }
  }

  private async run(id: string, work: Work, signal: AbortSignal): Promise<void> {
    let serial = 0
    const onProgress = ({ live, deviceName, ...progress }: TaskProgress) => {
      if (!live) return this.update(id, { progress, deviceName })
      const { values, ...shape } = live
      this.liveSlice = { id, values }
      this.update(id, { progress, deviceName, live: { ...shape, serial: ++serial } })
    }
    this.update(id, { status: 'running' })
    try {
      const result = await work(join(this.root, id), { signal, onProgress })
      this.update(id, { status: 'done', result, progress: undefined, live: undefined })
    } catch (error) {
      await this.discardFiles(id)
      this.update(id, { status: 'failed', error: messageOf(error), live: undefined })
    }
    this.liveSlice = undefined
  }

  /** What is in use and cannot go now goes with the session's folder. */
  private discardFiles(id: string): Promise<void> {
    return rm(join(this.root, id), { recursive: true, force: true }).catch(() => undefined)
  }
}
