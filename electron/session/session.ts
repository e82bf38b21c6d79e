import { EventEmitter, once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { InputError } from '../../core/errors'
import type { DeviceChoice, Recipe } from '../../core/job'
import type { Beam } from '../../core/physics/beam'
import type { WaterFit } from '../../core/physics/fit-water'
import type { Launcher, TaskInput } from '../workers/protocol'
import { runTask } from '../workers/run-task'
import { Inputs } from './inputs'
import { isPending, Jobs } from './jobs'
import { PacsDesk } from './pacs/pacs-desk'
import { orderFor, withPartners } from './partners'
import type { SessionState } from './state'
import { userPath } from './user-path'

const counted = (count: number, one: string, many: string) => (count ? [`${count} ${count === 1 ? one : many}.`] : [])

/** One run of the app: its inputs, its jobs and a temporary folder for their results. Workers do all the work. */
export class Session {
  readonly folder = mkdtempSync(join(tmpdir(), 'sinoptic-session-'))
  readonly inputs: Inputs
  readonly jobs: Jobs
  readonly pacs: PacsDesk
  private readonly changes = new EventEmitter().setMaxListeners(0)
  private readonly closing = new AbortController()
  private revision = 1
  private exporting = 0

  constructor(private readonly launch: Launcher) {
    this.inputs = new Inputs(launch, () => this.changed())
    this.jobs = new Jobs(this.folder, () => this.changed())
    this.pacs = new PacsDesk(this, launch, () => this.changed())
  }

  get state(): SessionState {
    const jobs = this.jobs.all
    const unsaved = jobs.filter(
      ({ result, recipe, exports, sent }) => result && recipe.method !== 'view' && exports.length === 0 && !sent,
    )
    const risks = [
      ...counted(jobs.filter(isPending).length + this.exporting, 'job has not finished', 'jobs have not finished'),
      ...counted(unsaved.length, 'result has not been exported', 'results have not been exported'),
    ]
    const atRisk = risks.join(' ') || undefined
    const inputs = this.inputs.all.map((input, _, all) => withPartners(input, all))
    return { revision: this.revision, inputs, jobs, pacs: this.pacs.state, atRisk }
  }

  /** Waits for a state other than the one of `revision`, or for `signal`. */
  async stateAfter(revision: number, signal?: AbortSignal): Promise<SessionState> {
    if (revision === this.revision) await once(this.changes, 'change', { signal }).catch(() => undefined)
    return this.state
  }

  reconstruct(inputId: string, asked: Recipe, device: DeviceChoice): string {
    const input = withPartners(this.inputs.get(inputId), this.inputs.all)
    const { scan, name, beams } = input
    const recipe = { ...asked, beams }
    const method = scan?.methods.find((offer) => offer.name === recipe.method)
    if (!method) throw new InputError(`There is no method "${recipe.method}" for ${name}.`)
    if (method.refusal) throw new InputError(method.refusal)
    const order = orderFor(input, recipe, this.inputs.all)
    return this.jobs.enqueue({ inputId, title: method.title, recipe, device }, (folder, options) =>
      runTask(this.launch, 'reconstructScan', { ...order, device, folder }, options),
    )
  }

  /** It does not wait in the queue: saving must not depend on a long job. */
  async export(jobId: string, order: Omit<TaskInput<'exportResult'>, 'folder'>): Promise<void> {
    const { folder } = this.jobs.finished(jobId)
    this.exporting++
    try {
      const signal = this.jobs.signal(jobId)
      const warnings = await runTask(this.launch, 'exportResult', { ...order, folder }, { signal })
      if (order.filing) this.jobs.update(jobId, { filing: order.filing })
      this.jobs.update(jobId, { exports: [...this.jobs.get(jobId).exports, { folder: order.destination, warnings }] })
    } finally {
      this.exporting--
      this.changed()
    }
  }

  fitWater(source: string, beam: Beam): Promise<WaterFit> {
    return runTask(this.launch, 'fitWater', { source: userPath(source), beam }, { signal: this.closing.signal })
  }

  closeInput(id: string): void {
    for (const job of this.jobs.all) if (job.inputId === id) this.jobs.remove(job.id)
    this.inputs.remove(id)
  }

  /** Ends every worker and removes the results. It is synchronous, so that it can run as the process exits. */
  close(): void {
    this.closing.abort()
    this.pacs.close()
    for (const { id } of this.inputs.all) this.closeInput(id)
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 })
  }

  private changed(): void {
    this.revision++
    this.changes.emit('change')
  }
}
