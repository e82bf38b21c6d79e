import { randomUUID } from 'node:crypto'
import { InputError, messageOf } from '../../core/base/errors'
import { version } from '../../package.json'
import { isDerived, isPending, isPlainView } from '../shared/job-kinds'
import type { Job, ResultInfo, TaskProgress } from '../shared/state'
import { isSeriesItself, readsSeries } from '../shared/series-images'
import type { TaskOptions } from '../workers/run-task'
import { resultFolder, saveJob, workFolder } from '../workspace/save-records'
import type { Place } from '../workspace/store-result'
import type { Workspace } from '../workspace/workspace'
import { moment, Records, type OnChange } from './records'

/** Makes a result and keeps it. */
export type Work = (place: Place, options: TaskOptions) => Promise<Pick<Job, 'result' | 'thumbnail'>>

export type Order = Pick<Job, 'inputId' | 'partnerId' | 'sourceId' | 'set' | 'title' | 'recipe' | 'device'>

interface Running {
  readonly stop: AbortController
  live?: Float32Array
  show?(slice: number): void
}

/** The queue. Jobs run one at a time, since each takes every core or the whole graphics card. */
export class Jobs extends Records<Job> {
  /** Showing a scanner's images computes nothing, so it does not wait for what does. */
  private readonly lanes = { computing: Promise.resolve(), viewing: Promise.resolve(), deriving: Promise.resolve() }
  /** Each settles when its job has ended, for those that are made from it. */
  private readonly endings = new Map<string, Promise<void>>()
  private readonly running = new Map<string, Running>()

  constructor(
    private readonly workspace: Workspace,
    onChange: OnChange,
  ) {
    super('result', onChange, (job) => saveJob(workspace, job))
  }

  /** It takes over the number of the job that it `replaces`, and any checkpoint. */
  enqueue(order: Order & Pick<Job, 'labels' | 'sourceImages'>, work: Work, replaces?: string): string {
    const id = randomUUID()
    if (replaces) this.workspace.move(workFolder(this.workspace, replaces), workFolder(this.workspace, id))
    const others = this.all.filter((job) => job.inputId === order.inputId && !isSeriesItself(job))
    const next = Math.max(0, ...others.map(({ number }) => number)) + 1
    const number = readsSeries(order.recipe) ? 0 : replaces ? this.get(replaces).number : next
    this.put({ ...order, id, number, version, created: moment(), status: 'queued', exports: [] })
    const signal = this.signal(id)
    const lane = isPlainView(order.recipe) ? 'viewing' : isDerived(order.recipe) ? 'deriving' : 'computing'
    const join = () =>
      (this.lanes[lane] = this.lanes[lane].then(() => (signal.aborted ? undefined : this.run(id, work, signal))))
    const ending = this.endings.get(order.sourceId ?? '')?.then(join) ?? join()
    this.endings.set(
      id,
      ending.then(() => void this.endings.delete(id)),
    )
    return id
  }

  cancel(id: string): void {
    if (!isPending(this.get(id))) return
    this.update(id, { status: 'cancelled', progress: undefined, live: undefined })
    this.stop(id)
  }

  /** Ends a job after its current step, with the image that it has by then. */
  stopAndKeep(id: string): void {
    this.running.get(id)?.stop.abort()
    if (this.running.has(id)) this.update(id, { stopping: true })
  }

  override remove(id: string): void {
    super.remove(id)
    this.workspace.discard(this.workspace.folderOf('jobs', id))
  }

  /** Makes one of a running job's finished slices the live one. */
  show(id: string, slice: number): void {
    this.running.get(id)?.show?.(slice)
  }

  /** Empty once the job has ended. */
  live(id: string): Float32Array<ArrayBuffer> {
    return new Float32Array(this.running.get(id)?.live ?? [])
  }

  finished(id: string): { result: ResultInfo; folder: string } {
    const { result } = this.get(id)
    if (!result) throw new InputError('That job has no result.')
    return { result, folder: resultFolder(this.workspace, id) }
  }

  private async run(id: string, work: Work, signal: AbortSignal): Promise<void> {
    const running: Running = { stop: new AbortController() }
    let serial = 0
    const onProgress = ({ live, device, ...progress }: TaskProgress) => {
      if (!live) return this.update(id, { progress, ...device })
      const { values, ...shape } = live
      running.live = values
      this.update(id, { progress, ...device, live: { ...shape, serial: ++serial } })
    }
    this.running.set(id, running)
    this.update(id, { status: 'running' })
    const place = {
      folder: resultFolder(this.workspace, id),
      staging: this.workspace.scratch(),
      work: workFolder(this.workspace, id),
    }
    const onStart = (show: Running['show']) => void (running.show = show)
    const outcome = await work(place, { signal, stop: running.stop.signal, onStart, onProgress }).then(
      (made) => ({ ...made, status: 'done' }) as const,
      (error: unknown) => ({ status: 'failed', error: messageOf(error) }) as const,
    )
    this.running.delete(id)
    this.update(id, { ...outcome, progress: undefined, live: undefined, stopping: undefined })
    if (outcome.status === 'failed') this.workspace.discard(place.staging)
    if (this.all.some((job) => job.id === id && job.status === 'cancelled')) this.workspace.discard(place.work)
  }
}
