import type { Launcher, TaskInput } from '../workers/protocol'
import { runTask } from '../workers/run-task'
import type { Inputs } from './inputs'
import type { Jobs } from './jobs'
import { outgoing, type Wishes } from './outgoing'

/** Writes results to folders. */
export class Exports {
  running = 0

  constructor(
    private readonly inputs: Inputs,
    private readonly jobs: Jobs,
    private readonly launch: Launcher,
  ) {}

  /** It does not wait in the queue: saving must not depend on a long job. */
  async write(
    jobId: string,
    { label: wanted, ...order }: Pick<TaskInput<'exportResult'>, 'destination' | 'format' | 'deidentify'> & Wishes,
  ): Promise<void> {
    const { folder } = this.jobs.finished(jobId)
    this.running++
    try {
      const signal = this.jobs.signal(jobId)
      const named = order.format === 'dicom' && !order.deidentify
      const form = named
        ? await outgoing({ inputs: this.inputs, jobs: this.jobs }, jobId, { filing: order.filing, label: wanted })
        : undefined
      const warnings = await runTask(this.launch, 'exportResult', { ...order, ...form, folder }, { signal })
      if (form?.label) this.jobs.update(jobId, { label: form.label })
      if (order.filing) this.jobs.update(jobId, { filing: order.filing })
      this.jobs.update(jobId, { exports: [...this.jobs.get(jobId).exports, { folder: order.destination, warnings }] })
    } finally {
      this.running--
    }
  }
}
