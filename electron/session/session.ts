import { EventEmitter, once } from 'node:events'
import type { SessionChanges } from '../shared/state'
import type { Launcher, TaskInput, TaskName, TaskOutput } from '../workers/protocol'
import { runTask } from '../workers/run-task'
import { PREFERENCES_FILE, type Preferences } from '../workspace/formats'
import { restore } from '../workspace/restore'
import { Workspace } from '../workspace/workspace'
import { DerivedJobs } from './derived-jobs'
import { Exports } from './exports'
import { Inputs } from './inputs'
import { Jobs } from './jobs'
import { PacsService } from './pacs/pacs-service'
import { Previews } from './previews'
import { ReceivingService } from './receiving-service'
import { Reconstructions } from './reconstructions'
import { sourceAt } from './user-path'

/** One run of the app on a workspace: its inputs, its jobs and its dealings with the PACS. Workers do all the work. */
export class Session {
  readonly inputs: Inputs
  readonly jobs: Jobs
  readonly previews: Previews
  readonly reconstructions: Reconstructions
  readonly derived: DerivedJobs
  readonly exports: Exports
  readonly pacs: PacsService
  readonly receiving: ReceivingService
  preferences: Preferences
  private readonly keepsPreferences: boolean
  private readonly changes = new EventEmitter().setMaxListeners(0)
  private readonly closing = new AbortController()
  private revision = 1
  private opened: SessionChanges['opened']

  constructor(
    private readonly launch: Launcher,
    readonly workspace = new Workspace(),
  ) {
    const changed = () => this.changed()
    workspace.onChange = changed
    this.inputs = new Inputs(workspace, launch, changed)
    this.jobs = new Jobs(workspace, changed)
    this.previews = new Previews(this.inputs, launch, this.closing.signal)
    this.reconstructions = new Reconstructions(this.inputs, this.jobs, this.previews, launch)
    this.exports = new Exports(this.inputs, this.jobs, launch)
    this.derived = new DerivedJobs(this.inputs, this.jobs, launch)
    this.pacs = new PacsService(this, launch, changed)
    this.receiving = new ReceivingService(launch, changed)
    const { inputs, standIns, jobs } = restore(workspace)
    for (const input of [...inputs, ...standIns]) this.inputs.restore(input)
    for (const job of jobs) this.jobs.restore(job)
    const preferences = workspace.read(workspace.folder, PREFERENCES_FILE)
    this.keepsPreferences = preferences !== 'damaged'
    this.preferences = typeof preferences === 'object' ? preferences : {}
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
      receiving: this.receiving.summary,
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
    this.receiving.close()
    this.previews.putAside()
    this.inputs.stopAll()
    this.jobs.stopAll()
    this.workspace.close()
  }

  private changed(): number {
    this.changes.emit('change')
    return ++this.revision
  }
}
