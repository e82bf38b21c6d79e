import { rm } from 'node:fs/promises'
import type { Destination } from '../../pacs'
import type { Filing, PacsState, QueueView } from '../../shared/pacs-state'
import type { Launcher } from '../../workers/protocol'
import { runTask } from '../../workers/run-task'
import type { OnChange } from '../records'
import type { Session } from '../session'
import { Outbox } from './outbox'
import { Retrievals } from './retrievals'

/** A session's dealings with the PACS: images in, and results out. */
export class PacsService {
  readonly retrievals: Retrievals
  readonly outbox: Outbox

  constructor(
    private readonly session: Pick<Session, 'workspace' | 'inputs' | 'jobs'>,
    private readonly launch: Launcher,
    onChange: OnChange,
  ) {
    this.retrievals = new Retrievals(session.workspace, (folder) => session.inputs.open(folder).id, onChange)
    this.outbox = new Outbox((view) => {
      this.markSent(view)
      onChange()
    })
  }

  get state(): PacsState {
    return { ...this.outbox.view, retrievals: this.retrievals.all }
  }

  /** Resolves once the images are in the queue on disk. `maps` are indices. */
  async send(jobId: string, destination: Destination, maps: readonly number[], filing?: Filing): Promise<void> {
    const { jobs } = this.session
    const staging = this.session.workspace.scratch()
    const order = { folder: jobs.finished(jobId).folder, staging, destination, maps, filing }
    try {
      const send = await runTask(this.launch, 'queueResult', order, { signal: jobs.signal(jobId) })
      jobs.update(jobId, { filing, sends: [...(jobs.get(jobId).sends ?? []), send] })
    } finally {
      await rm(staging, { recursive: true, force: true })
    }
    this.outbox.look()
    this.markSent(this.outbox.view)
  }

  close(): void {
    this.outbox.close()
    this.retrievals.stopAll()
  }

  private markSent({ entries }: QueueView): void {
    const confirmed = new Set(entries.filter(({ state }) => state === 'sent').map(({ id }) => id))
    for (const { id, sends, sent } of this.session.jobs.all) {
      if (!sent && sends?.some(({ entryId }) => confirmed.has(entryId))) this.session.jobs.update(id, { sent: true })
    }
  }
}
