import { rm } from 'node:fs/promises'
import { checkIds, seriesAt, UNASKED, type Destination, type IdConflict } from '../../pacs'
import { patientLine } from '../../shared/identity'
import { identityOfJob, patientsIn } from '../../shared/known-patients'
import type { PacsState, QueueView } from '../../shared/pacs-state'
import type { Launcher } from '../../workers/protocol'
import { runTask } from '../../workers/run-task'
import { outgoing, type Wishes } from '../outgoing'
import type { OnChange } from '../records'
import type { Session } from '../session'
import { Outbox } from './outbox'
import { Retrievals } from './retrievals'

interface SendOrder extends Wishes {
  /** Indices. */
  readonly maps: readonly number[]
  /** The other patients under this ID whom the user has been shown, each as its `patientLine`. */
  readonly seen?: readonly string[]
}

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

  /**
   * Resolves once the images are in the queue on disk. If someone whom the user has not `seen` has the patient's ID,
   * nothing is queued, and all who have it are returned.
   */
  async send(
    jobId: string,
    destination: Destination,
    { maps, seen = [], ...wishes }: SendOrder,
  ): Promise<IdConflict[]> {
    const { inputs, jobs } = this.session
    const { filing } = wishes
    const job = jobs.get(jobId)
    const { patient, study } = identityOfJob({ ...job, filing }, inputs.get(job.inputId))
    const here = patientsIn(
      inputs.all,
      jobs.all.filter(({ id }) => id !== jobId),
    )
    const { conflicts, answered } = await checkIds(patient ? [patient] : [], here, destination)
    if (conflicts.some(({ other }) => !seen.includes(patientLine(other)))) return conflicts
    const held = answered && study?.uid ? await seriesAt(destination, study.uid) : []
    const numbers = new Map(held.map((one) => [parseInt(one.seriesNumber), one.seriesDescription]))
    const form = await outgoing(this.session, jobId, wishes, numbers)
    const staging = this.session.workspace.scratch()
    const order = { folder: jobs.finished(jobId).folder, staging, destination, maps, filing, ...form }
    try {
      const { entryId, warnings } = await runTask(this.launch, 'queueResult', order, { signal: jobs.signal(jobId) })
      const send = { entryId, warnings: answered ? warnings : [...warnings, UNASKED] }
      jobs.update(jobId, { filing, label: form.label ?? job.label, sends: [...(jobs.get(jobId).sends ?? []), send] })
    } finally {
      await rm(staging, { recursive: true, force: true })
    }
    this.outbox.look()
    this.markSent(this.outbox.view)
    return []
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
