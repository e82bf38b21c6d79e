import { InputError } from '../../core/base/errors'
import { contradicts } from '../../core/data/result/person'
import { jobsIn, type Capture } from '../../core/data/review/capture'
import { reformatTitle, type Reformat } from '../../core/data/review/reformat'
import { identityOfJob } from '../shared/known-patients'
import type { Job, VolumeId } from '../shared/state'
import type { Launcher } from '../workers/protocol'
import { runTask } from '../workers/run-task'
import type { VolumeSource } from '../workers/tasks/derive-result'
import type { Inputs } from './inputs'
import type { Jobs } from './jobs'

export interface ReformatOrder extends VolumeId, Pick<Job, 'set'> {
  readonly reformat: Reformat
  readonly title?: string
}

const LABELS: Job['labels'] = {
  plane: { label: 'Plane' },
  thickness: { label: 'Thickness', unit: 'mm' },
  interval: { label: 'Interval', unit: 'mm' },
  mode: { label: 'Mode' },
  tilt: { label: 'Tilt', unit: '°' },
  range: { label: 'Range', unit: 'mm' },
  kernel: { label: 'Kernel' },
}

/** Jobs that make a new result of a volume that exists: a scanner's series, or another job's result. */
export class DerivedJobs {
  constructor(
    private readonly inputs: Inputs,
    private readonly jobs: Jobs,
    private readonly launch: Launcher,
  ) {}

  /** Where a worker finds the volume. */
  async sourceOf({ inputId, sourceId }: VolumeId): Promise<VolumeSource> {
    if (sourceId) {
      if (this.jobs.all.some(({ id, result }) => id === sourceId && result))
        return { folder: this.jobs.finished(sourceId).folder }
      throw new InputError('The series that this is made from has not been made, or was removed.')
    }
    const { id, scan, error } = await this.inputs.refresh(inputId)
    if (!scan?.series || error) throw new InputError(error ?? 'These are raw data. Reconstruct them first.')
    return this.inputs.sourceOf(id)
  }

  /** What is on screen, as a series in the study of a finished job. */
  capture(sourceId: string, { title, capture }: { title: string; capture: Capture }): string {
    const [source, { folder }] = [this.jobs.get(sourceId), this.jobs.finished(sourceId)]
    const own = identityOfJob(source).patient
    for (const id of jobsIn(capture)) {
      const other = identityOfJob(this.jobs.get(id)).patient
      if (own && other && (own.patientId !== other.patientId || contradicts(own, other)))
        throw new InputError('These images are of two patients, so they cannot make one series.')
    }
    const folders = Object.fromEntries(jobsIn(capture).map((id) => [id, this.jobs.finished(id).folder]))
    const id = this.jobs.enqueue(
      {
        ...{ inputId: source.inputId, sourceId, title, recipe: { method: 'capture' } },
        device: 'cpu',
        labels: { keV: { label: 'Energy', unit: 'keV' } },
      },
      (place, options) => runTask(this.launch, 'captureView', { folder, folders, capture, place }, options),
    )
    if (source.filing) this.jobs.update(id, { filing: source.filing })
    return id
  }

  /** The source may be a job that has not ended yet. */
  async reformat({ reformat: wanted, title, set, ...volume }: ReformatOrder): Promise<string> {
    const source = volume.sourceId === undefined ? undefined : this.jobs.get(volume.sourceId)
    if (!source) await this.sourceOf(volume)
    const named = source && source.recipe.method !== 'view' ? `${source.title}, ` : ''
    const id = this.jobs.enqueue(
      {
        ...{ inputId: source?.inputId ?? this.inputs.get(volume.inputId).id, sourceId: source?.id, set },
        title: title ?? named + reformatTitle(wanted),
        recipe: { method: 'reformat', settings: wanted },
        device: 'cpu',
        labels: LABELS,
      },
      async (place, options) =>
        runTask(this.launch, 'reformatVolume', { from: await this.sourceOf(volume), wanted, place }, options),
    )
    if (source?.filing) this.jobs.update(id, { filing: source.filing })
    return id
  }
}
