import { randomUUID } from 'node:crypto'
import { basename } from 'node:path'
import { InputError, messageOf, NeedsSetUp } from '../../core/base/errors'
import { nameOf } from '../../core/formats/dicom-in/file-address'
import type { Beam } from '../../core/physics/beam'
import type { Input, Job } from '../shared/state'
import { timePointsOf } from '../shared/time-points'
import type { Launcher } from '../workers/protocol'
import { runTask } from '../workers/run-task'
import type { Found } from '../workers/tasks/describe-scan'
import type { Source } from '../workers/tasks/open-job'
import { copyOf, discardUnusedCopies } from '../workspace/copies'
import type { Originals } from '../workspace/original-files'
import { saveInput } from '../workspace/save-records'
import type { Workspace } from '../workspace/workspace'
import { moment, Records, type OnChange } from './records'
import { claimSameSeries, compareSeries } from './same-series'

const seriesOf = ({ scan }: Pick<Input, 'scan'>) => scan?.series?.id ?? scan?.part ?? ''

/** The beams that stand in for a scan's own: the user's, or else its scanner's calibration. */
export const beamsOf = ({ beams, scan }: Input): Input['beams'] => beams ?? scan?.calibration?.beams

/** The first that can be worked on. */
const leading = (found: readonly Found[]) => found.find(({ scan }) => scan.methods.length > 1) ?? found.at(0)

/** What the user has opened. */
export class Inputs extends Records<Input> {
  /** Rises whenever files are read, after which a worker that holds them open is out of date. */
  readings = 0
  /** For a path that held only series that were listed already, the input that stands for it. */
  readonly aliases: Record<string, string> = {}
  /** One at a time, so that a drop of many files does not start as many processes. */
  private reading = Promise.resolve()
  /** The files of each series, so that a job need not search its folder again. */
  private readonly listings = new Map<string, Found['listing']>()

  constructor(
    private readonly workspace: Workspace,
    private readonly launch: Launcher,
    onChange: OnChange,
  ) {
    super('scan', onChange, (input) => saveInput(workspace, input))
  }

  override get(id: string): Input {
    return super.get(this.aliases[id] ?? id)
  }

  /** `read` resolves once the input has its description or its error. What is open already is read afresh. */
  open(source: string): { id: string; read: Promise<void> } {
    const known = this.from(source).at(0)
    const id = known?.id ?? randomUUID()
    if (known) this.update(id, { stale: true, error: undefined, beams: undefined })
    else this.put({ id, source, name: basename(source), created: moment(), stale: true })
    return { id, read: this.read(id, true) }
  }

  /** Its data are now described by another file. */
  move(id: string, source: string): Promise<void> {
    this.update(id, { source, stale: true })
    return this.read(id, false)
  }

  /** Reads an input's files again, unless that has succeeded in this run. */
  async refresh(id: string): Promise<Input> {
    const { error, source } = this.get(id)
    if (error && source) this.update(id, { stale: true })
    if (this.get(id).stale) await this.read(id, false)
    return this.get(id)
  }

  sourceOf(id: string): Source {
    const { source, scan, id: own } = this.get(id)
    return { source, part: scan?.part, listing: this.listings.get(own) }
  }

  /** The scanner's files of a whole series, at all its time points. */
  async originalsOf(id: string): Promise<Originals> {
    const files = new Map<string, Originals[number]>()
    for (const { id: one } of timePointsOf(await this.refresh(id), this.all)) {
      const { error } = await this.refresh(one)
      if (error) throw new InputError(error)
      // One file may hold the frames of several time points.
      for (const file of this.listings.get(one)?.entry.files ?? []) files.set(nameOf(file), file)
    }
    return [...files.values()]
  }

  /** With the series at a second energy, if there is one. */
  async sourcesOf({ inputId, partnerId }: Pick<Job, 'inputId' | 'partnerId'>) {
    const error = partnerId && (await this.refresh(partnerId)).error
    if (error) throw new InputError(error)
    return { ...this.sourceOf(inputId), partner: partnerId ? this.sourceOf(partnerId) : undefined }
  }

  async setBeam(id: string, channel: number, beam: Beam): Promise<void> {
    const input = await this.refresh(id)
    if (!input.scan || channel >= input.scan.beams.length) throw new InputError('The scan has no such channel.')
    const beams = input.scan.beams.map((_, index) => (index === channel ? beam : (beamsOf(input)?.[index] ?? null)))
    await this.setBeams(input, beams)
  }

  /** Goes back to the scanner's calibration, or to what the scan itself says. */
  async useCalibration(id: string, use: boolean): Promise<void> {
    const input = await this.refresh(id)
    await this.setBeams(input, use ? undefined : input.scan?.beams.map(() => null))
  }

  /** Another calibration may now suit a scan, so it is read again when it is next needed. */
  presetsChanged(): void {
    for (const { id, scan } of this.all) if (scan?.layout && scan.beams.some(Boolean)) this.update(id, { stale: true })
  }

  override remove(id: string): void {
    const copy = copyOf(super.get(id).source)
    super.remove(id)
    this.listings.delete(id)
    this.workspace.discard(this.workspace.folderOf('inputs', id))
    const sources = this.all.map(({ source }) => source)
    discardUnusedCopies(this.workspace, copy ? [copy] : [], sources)
  }

  /** The scan is described again, since its beams decide which methods suit it. */
  private async setBeams(input: Input, beams: Input['beams']): Promise<void> {
    const { id, source, scan } = input
    const order = { source, beams: { [seriesOf(input)]: beams } }
    const found = await runTask(this.launch, 'describeScan', order, { signal: this.signal(id) })
    this.update(id, { beams, scan: found.find((one) => seriesOf(one) === seriesOf(input))?.scan ?? scan })
  }

  private from(source: string): Input[] {
    return this.all.filter((input) => input.source === source)
  }

  private describe(source: string, signal: AbortSignal): Promise<Found[]> {
    const beams = Object.fromEntries(this.from(source).map((input) => [seriesOf(input), input.beams]))
    return runTask(this.launch, 'describeScan', { source, beams }, { signal })
  }

  /**
   * The input that lists this series from another path, if it needs no second entry. That input moves to `source` if
   * there are more of its images there, or if its own files are gone.
   */
  private async listedAs(one: Found, source: string, reread: (path: string) => Promise<Found[]>, signal: AbortSignal) {
    const twins = this.all.filter((input) => input.source !== source && claimSameSeries(input.scan, one.scan))
    for (const twin of twins) {
      const found = await reread(twin.source)
      signal.throwIfAborted()
      const listed = found.find(({ scan }) => claimSameSeries(scan, one.scan))
      const relation = listed ? compareSeries(listed, one) : 'fuller'
      if (relation === 'other' || !this.all.some(({ id }) => id === twin.id)) continue
      if (relation === 'fuller') this.update(twin.id, { source })
      else this.take(twin.id, listed!)
      return twin.id
    }
    return undefined
  }

  private take(id: string, { scan, listing }: Found): void {
    this.listings.set(id, listing)
    this.update(id, { scan, name: scan.name, stale: undefined, error: undefined, needsSetUp: undefined })
  }

  private read(id: string, addNew: boolean): Promise<void> {
    const signal = this.signal(id)
    const describe = async () => {
      const { source, stale } = this.get(id)
      if (!stale) return
      const found = await this.describe(source, signal)
      // Each path is read once, however many series it shares with this one.
      const readings = new Map<string, Promise<Found[]>>()
      const reread = (path: string) =>
        readings.get(path) ??
        readings
          .set(
            path,
            this.describe(path, signal).catch(() => []),
          )
          .get(path)!
      const twins = new Map<Found, string>()
      for (const one of addNew ? found : []) {
        const isOwn = this.from(source).some(({ scan }) => claimSameSeries(scan, one.scan))
        const twin = isOwn ? undefined : await this.listedAs(one, source, reread, signal)
        if (twin) twins.set(one, twin)
      }
      const isHere = (twin?: string) => !twin || this.get(twin).source === source
      const kept = found.filter((one) => isHere(twins.get(one)))
      const isSpare = !this.get(id).scan && twins.size === found.length
      if (isSpare) {
        this.aliases[id] = twins.get(leading(found)!)!
        this.remove(id)
      }
      this.place(source, kept, addNew)
    }
    const fail = (error: unknown) =>
      this.update(id, { error: messageOf(error), needsSetUp: error instanceof NeedsSetUp, stale: undefined })
    return (this.reading = this.reading.then(describe).catch(fail))
  }

  /** Each series is an input of its own. One that is still undescribed takes the first that can be worked on. */
  private place(source: string, found: readonly Found[], addNew: boolean): void {
    this.readings++
    const inputs = this.from(source)
    const fresh = found.filter((one) => !inputs.some((input) => input.scan && seriesOf(input) === seriesOf(one)))
    const first = leading(fresh)
    for (const input of inputs) {
      const own = input.scan ? found.find((one) => seriesOf(one) === seriesOf(input)) : first
      if (own) this.take(input.id, own)
      else this.update(input.id, { stale: undefined, error: `${input.name} is no longer in ${source}.` })
    }
    const undescribed = inputs.some(({ scan }) => !scan)
    for (const one of fresh) {
      if (undescribed ? one === first : !addNew) continue
      const id = randomUUID()
      this.put({ id, source, name: one.scan.name, created: moment() })
      this.take(id, one)
    }
  }
}
