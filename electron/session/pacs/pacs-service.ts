import { rm } from 'node:fs/promises'
import { InputError } from '../../../core/base/errors'
import type { Person } from '../../../core/data/result/person'
import { checkIds, seriesAt, UNASKED, type Destination, type IdConflict } from '../../pacs'
import { patientLine } from '../../shared/identity'
import { identityOfJob, patientsIn, identityOfInput } from '../../shared/known-patients'
import type { PacsState, QueueView } from '../../shared/pacs-state'
import type { Send } from '../../shared/state'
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
    const { unseen, answered } = await this.checkId(patient, destination, seen, jobId)
    if (unseen.length > 0) return unseen
    const held = answered && study?.uid ? await seriesAt(destination, study.uid) : []
    const numbers = new Map(held.map((one) => [parseInt(one.seriesNumber), one.seriesDescription]))
    const form = await outgoing(this.session, jobId, wishes, numbers)
    const order = { folder: jobs.finished(jobId).folder, destination, maps, filing, ...form }
    const send = await this.queue(answered, (staging) =>
      runTask(this.launch, 'queueResult', { ...order, staging }, { signal: jobs.signal(jobId) }),
    )
    jobs.update(jobId, { filing, label: form.label ?? job.label, sends: [...(jobs.get(jobId).sends ?? []), send] })
    this.markSent(this.outbox.view)
    return []
  }

  /** The same for the files of a series that makes no volume, such as a scanner's summary. */
  async forward(inputId: string, destination: Destination, seen: readonly string[] = []): Promise<IdConflict[]> {
    const { inputs } = this.session
    const files = await inputs.originalsOf(inputId)
    const input = inputs.get(inputId)
    const { patient } = identityOfInput(input)
    if (files.length === 0) throw new InputError('These are raw data. Reconstruct them first.')
    if (!patient) throw new InputError('These files name no patient, so a PACS could not file them.')
    const { unseen, answered } = await this.checkId(patient, destination, seen)
    if (unseen.length > 0) return unseen
    const send = await this.queue(answered, (staging) =>
      runTask(this.launch, 'queueFiles', { patient, files, destination, staging }, { signal: inputs.signal(input.id) }),
    )
    inputs.update(input.id, { sends: [...(inputs.get(input.id).sends ?? []), send] })
    this.markSent(this.outbox.view)
    return []
  }

  close(): void {
    this.outbox.close()
    this.retrievals.stopAll()
  }

  /** `unseen` are all who have the ID, if the user has not seen one of them. A job's own earlier filing does not count. */
  private async checkId(
    patient: Person | undefined,
    destination: Destination,
    seen: readonly string[],
    jobId?: string,
  ) {
    const { inputs, jobs } = this.session
    const here = patientsIn(
      inputs.all,
      jobs.all.filter(({ id }) => id !== jobId),
    )
    const { conflicts, answered } = await checkIds(patient ? [patient] : [], here, destination)
    return { unseen: conflicts.some(({ other }) => !seen.includes(patientLine(other))) ? conflicts : [], answered }
  }

  private async queue(answered: boolean, stage: (folder: string) => Promise<Send>): Promise<Send> {
    const staging = this.session.workspace.scratch()
    const { entryId, warnings } = await stage(staging).finally(() => rm(staging, { recursive: true, force: true }))
    this.outbox.look()
    return { entryId, warnings: answered ? warnings : [...warnings, UNASKED] }
  }

  private markSent({ entries }: QueueView): void {
    const confirmed = new Set(entries.filter(({ state }) => state === 'sent').map(({ id }) => id))
    for (const records of [this.session.jobs, this.session.inputs]) {
      for (const { id, sends, sent } of records.all)
        if (!sent && sends?.some(({ entryId }) => confirmed.has(entryId))) records.update(id, { sent: true })
    }
  }
}
