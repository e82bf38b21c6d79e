import { randomUUID } from 'node:crypto'
import { EventEmitter, once } from 'node:events'
import { InputError } from '../../core/base/errors'
import { reformatSchema } from '../../core/data/review/reformat'
import { faultIn, hasRecipe, reformatsOf, type Output } from '../../core/engine/protocols/outputs'
import { isPending, isPlainView, isUnchanged } from '../shared/job-kinds'
import type { PreviewAnswer } from '../shared/packet'
import type { SessionChanges } from '../shared/state'
import { counted } from '../shared/wording'
import type { Launcher, TaskInput, TaskName, TaskOutput } from '../workers/protocol'
import { runTask } from '../workers/run-task'
import type { Question } from '../workers/tasks/examine'
import { PREFERENCES_FILE, type Preferences } from '../workspace/formats'
import { restore } from '../workspace/restore'
import { Workspace } from '../workspace/workspace'
import { DerivedJobs } from './derived-jobs'
import { beamsOf, Inputs } from './inputs'
import { Jobs, type Order } from './jobs'
import { outgoing, type Wishes } from './outgoing'
import { PacsService } from './pacs/pacs-service'
import { PreviewWorker } from './preview-worker'
import { spareImages } from './spare-images'
import { sourceAt } from './user-path'

const risk = (count: number, one: string, many: string) => (count > 0 ? [`${counted(count, one, many)}.`] : [])

/** One run of the app on a workspace: its inputs, its jobs and its dealings with the PACS. Workers do all the work. */
export class Session {
  readonly inputs: Inputs
  readonly jobs: Jobs
  readonly derived: DerivedJobs
  readonly pacs: PacsService
  preferences: Preferences
  private readonly keepsPreferences: boolean
  private readonly previewWorker: PreviewWorker
  private readonly changes = new EventEmitter().setMaxListeners(0)
  private readonly closing = new AbortController()
  private revision = 1
  private exporting = 0
  private opened: SessionChanges['opened']

  constructor(
    private readonly launch: Launcher,
    readonly workspace = new Workspace(),
  ) {
    const changed = () => this.changed()
    workspace.onChange = changed
    this.inputs = new Inputs(workspace, launch, changed)
    this.jobs = new Jobs(workspace, changed)
    this.derived = new DerivedJobs(this.inputs, this.jobs, launch)
    this.pacs = new PacsService(this, launch, changed)
    this.previewWorker = new PreviewWorker(launch)
    const { inputs, standIns, jobs } = restore(workspace)
    for (const input of [...inputs, ...standIns]) this.inputs.restore(input)
    for (const job of jobs) this.jobs.restore(job)
    const preferences = workspace.read(workspace.folder, PREFERENCES_FILE)
    this.keepsPreferences = preferences !== 'damaged'
    this.preferences = typeof preferences === 'object' ? preferences : {}
  }

  /** What would be lost if the session ended now, in words. */
  get atRisk(): string | undefined {
    const jobs = this.jobs.all
    const unsaved = jobs.filter(
      ({ result, recipe, exports, sent }) =>
        this.workspace.temporary && result && !isPlainView(recipe) && exports.length === 0 && !sent,
    )
    // A series that is only being read for the viewer is no work to lose.
    const unfinished = jobs.filter((job) => isPending(job) && !isPlainView(job.recipe))
    const risks = [
      ...risk(unfinished.length + this.exporting, 'job has not finished', 'jobs have not finished'),
      ...risk(unsaved.length, 'temporary result has not been exported', 'temporary results have not been exported'),
      ...(this.workspace.hasUnsaved ? ['The latest changes could not be saved.'] : []),
    ]
    return risks.join(' ') || undefined
  }

  /** What has changed since `revision`. With `patience`, it waits for a change until that is aborted. */
  async changesSince(revision: number, patience?: AbortSignal): Promise<SessionChanges> {
    if (patience && revision === this.revision) {
      await once(this.changes, 'change', { signal: patience }).catch(() => undefined)
    }
    const { inputs, jobs, pacs, workspace } = this
    const troubles = workspace.troubles
    return {
      revision: this.revision,
      inputs: inputs.since(revision),
      jobs: jobs.since(revision),
      pacs: pacs.state,
      opened: this.opened,
      aliases: inputs.aliases,
      troubles,
    }
  }

  prefer(change: Preferences): void {
    this.preferences = { ...this.preferences, ...change }
    if (this.keepsPreferences) this.workspace.save(this.workspace.folder, PREFERENCES_FILE, this.preferences)
  }

  /** Opens a path from the command line, and has the window start on it. */
  openAndShow(given: string) {
    const opened = this.inputs.open(sourceAt(given))
    this.prefer({ selectedId: opened.id })
    this.opened = { id: opened.id, revision: this.changed() }
    return opened
  }

  /** A recipe with no beams of its own takes those that the user or a calibration gave the scan. */
  async reconstruct(
    { title, ...asked }: Omit<Order, 'title'> & { title?: string },
    replaces?: string,
  ): Promise<string> {
    const input = await this.inputs.refresh(asked.inputId)
    const { id: inputId, scan, name, error } = input
    const order = { ...asked, inputId }
    const sourceImages = scan?.series?.slices
    if (error) throw new InputError(error)
    const method = scan?.methods.find((offer) => offer.name === order.recipe.method)
    if (!method) throw new InputError(`There is no method "${order.recipe.method}" for ${name}.`)
    if (method.refusal) throw new InputError(method.refusal)
    const recipe = { beams: beamsOf(input), ...order.recipe }
    const sources = await this.sourcesOf(order)
    const shown = this.jobs.all.find(
      (job) =>
        job.inputId === order.inputId &&
        recipe.method === 'view' &&
        job.recipe.method === 'view' &&
        (job.result ?? isPending(job)) &&
        job.recipe.settings?.pixelSize === recipe.settings?.pixelSize &&
        (job.sourceImages ?? sourceImages) === sourceImages,
    )
    if (shown) return shown.id
    if (isUnchanged(recipe)) for (const { id } of spareImages(this.jobs.all, inputId)) this.jobs.remove(id)
    // Its memory is better spent on the job.
    else this.previewWorker.close()
    const named = Object.entries(method.settings).map(([key, { label, unit }]) => [key, { label, unit }])
    return this.jobs.enqueue(
      {
        ...order,
        recipe,
        sourceImages,
        labels: Object.fromEntries(named),
        title: isUnchanged(recipe) ? method.title : (title ?? method.title),
      },
      (place, options) =>
        runTask(
          this.launch,
          'reconstructScan',
          { ...sources, recipe, device: order.device, place, study: order.set },
          options,
        ),
      replaces,
    )
  }

  /** The outputs of a protocol as one set of jobs, each reconstruction followed by its reformats. Gives the first. */
  async makeOutputs({
    outputs,
    ...order
  }: Pick<Order, 'inputId' | 'partnerId' | 'device'> & { outputs: readonly Output[] }) {
    const fault = faultIn(outputs)
    if (fault) throw new InputError(`The protocol cannot be used: ${fault}.`)
    const { inputId } = order
    const set = { seed: randomUUID(), moment: Date.now() }
    const ids: string[] = []
    const cut = async (from?: string, sourceId?: string) => {
      for (const { name, reformat } of reformatsOf(outputs, from))
        ids.push(await this.derived.reformat({ inputId, sourceId, set, title: name, reformat }))
    }
    try {
      await cut()
      for (const { name, recipe } of outputs.filter(hasRecipe)) {
        const partnerId = recipe.method === 'decompose' ? order.partnerId : undefined
        ids.push(await this.reconstruct({ ...order, partnerId, set, title: name, recipe }))
        await cut(name, ids.at(-1))
      }
    } catch (error) {
      for (const id of ids) this.jobs.remove(id)
      throw error
    }
    return ids[0]
  }

  /** The same recipe as a new job, which replaces one that left no result and resumes from its checkpoint. */
  async runAgain(jobId: string, device?: Order['device']): Promise<string> {
    const { inputId, partnerId, title, recipe, sourceId, ...job } = this.jobs.get(jobId)
    if (recipe.method === 'capture')
      throw new InputError('This series was made of what was on screen. Show that again, and make it anew.')
    const again = { inputId, partnerId, title, recipe: { beams: undefined, ...recipe }, device: device ?? job.device }
    const replaces = job.result || isPending(this.jobs.get(jobId)) ? undefined : jobId
    // A second copy of a finished output is no part of its set.
    const set = replaces ? job.set : undefined
    const id = await (recipe.method === 'reformat'
      ? this.derived.reformat({ inputId, sourceId, set, title, reformat: reformatSchema.parse(recipe.settings) })
      : this.reconstruct({ ...again, set }, replaces))
    if (!replaces) return id
    const waiting = this.jobs.all.filter((other) => other.sourceId === replaces)
    this.jobs.remove(replaces)
    for (const { id: old, status, title, set, recipe } of waiting) {
      if (status === 'cancelled') continue
      await this.derived.reformat({
        inputId,
        sourceId: id,
        set,
        title,
        reformat: reformatSchema.parse(recipe.settings),
      })
      this.jobs.remove(old)
    }
    return id
  }

  async examine(inputId: string, question: Question, partnerId?: string): Promise<PreviewAnswer> {
    const input = await this.inputs.refresh(inputId)
    if (input.error) throw new InputError(input.error)
    const beams = beamsOf(input)
    const key = JSON.stringify([inputId, this.inputs.readings, beams])
    const partner = partnerId === undefined ? undefined : (await this.sourcesOf({ inputId, partnerId })).partner
    this.closing.signal.throwIfAborted()
    return this.previewWorker.ask(key, { ...this.inputs.sourceOf(inputId), beams }, { ...question, partner })
  }

  /** It does not wait in the queue: saving must not depend on a long job. */
  async export(
    jobId: string,
    { label: wanted, ...order }: Pick<TaskInput<'exportResult'>, 'destination' | 'format' | 'deidentify'> & Wishes,
  ): Promise<void> {
    const { folder } = this.jobs.finished(jobId)
    this.exporting++
    try {
      const signal = this.jobs.signal(jobId)
      const named = order.format === 'dicom' && !order.deidentify
      const form = named ? await outgoing(this, jobId, { filing: order.filing, label: wanted }) : undefined
      const warnings = await runTask(this.launch, 'exportResult', { ...order, ...form, folder }, { signal })
      if (form?.label) this.jobs.update(jobId, { label: form.label })
      if (order.filing) this.jobs.update(jobId, { filing: order.filing })
      this.jobs.update(jobId, { exports: [...this.jobs.get(jobId).exports, { folder: order.destination, warnings }] })
    } finally {
      this.exporting--
    }
  }

  /** A task that belongs to no scan or job. */
  run<Name extends TaskName>(task: Name, input: TaskInput<Name>): Promise<TaskOutput<Name>> {
    return runTask(this.launch, task, input, { signal: this.closing.signal })
  }

  removeInput(id: string): void {
    for (const job of this.jobs.all) if (job.inputId === id) this.jobs.remove(job.id)
    this.inputs.remove(id)
  }

  /** Ends every worker. Unfinished jobs are offered again by the next session. It can run as the process exits. */
  close(): void {
    if (this.closing.signal.aborted) return
    this.closing.abort()
    this.pacs.close()
    this.previewWorker.close()
    this.inputs.stopAll()
    this.jobs.stopAll()
    this.workspace.close()
  }

  private async sourcesOf({ inputId, partnerId }: Pick<Order, 'inputId' | 'partnerId'>) {
    const error = partnerId && (await this.inputs.refresh(partnerId)).error
    if (error) throw new InputError(error)
    return { ...this.inputs.sourceOf(inputId), partner: partnerId ? this.inputs.sourceOf(partnerId) : undefined }
  }

  private changed(): number {
    this.changes.emit('change')
    return ++this.revision
  }
}
