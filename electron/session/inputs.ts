import { randomUUID } from 'node:crypto'
import { basename } from 'node:path'
import { InputError, messageOf } from '../../core/errors'
import type { Beam } from '../../core/physics/beam'
import type { Launcher } from '../workers/protocol'
import { runTask } from '../workers/run-task'
import { Records } from './records'
import type { Input, ScanDescription } from './state'
import { userPath } from './user-path'

/** What the user has opened. */
export class Inputs extends Records<Input> {
  /** One at a time, so that a drop of many files does not start as many processes. */
  private reading = Promise.resolve()

  constructor(
    private readonly launch: Launcher,
    onChange: () => void,
  ) {
    super('scan', onChange)
  }

  /** `read` resolves once the input has its description or its error. What is open already is read afresh. */
  open(typed: string): { id: string; read: Promise<void> } {
    const source = /^phantom:/i.test(typed) ? typed : userPath(typed)
    const { id = randomUUID(), name = basename(source) } = this.all.find((input) => input.source === source) ?? {}
    this.put({ id, source, name })
    const signal = this.signal(id)
    this.reading = this.reading
      .then(() => runTask(this.launch, 'describeScan', { source }, { signal }))
      .then((scans) => this.place(id, source, scans))
      .catch((error: unknown) => (signal.aborted ? undefined : this.update(id, { error: messageOf(error) })))
    return { id, read: this.reading }
  }

  /** The scan is described again, since its beams decide which methods suit it. */
  async setBeam(id: string, channel: number, beam: Beam): Promise<void> {
    const { source, scan, beams: earlier } = this.get(id)
    if (!scan || channel >= scan.beams.length) throw new InputError('The scan has no such channel.')
    const beams = scan.beams.map((_, index) => (index === channel ? beam : (earlier?.[index] ?? null)))
    const scans = await runTask(this.launch, 'describeScan', { source, beams }, { signal: this.signal(id) })
    this.update(id, { beams, scan: scans.find(({ series }) => series?.id === scan.series?.id) ?? scan })
  }

  /** Each series is an input of its own. The one that was opened stands for the first that can be worked on. */
  private place(id: string, source: string, scans: readonly ScanDescription[]): void {
    const known = (scan: ScanDescription) =>
      this.all.find((input) => input.source === source && scan.series && input.scan?.series?.id === scan.series.id)
    const fresh = scans.filter((scan) => !known(scan))
    const first = fresh.find(({ methods }) => methods.length > 1) ?? fresh[0] ?? scans[0]
    for (const scan of scans) {
      const owner = scan === first ? id : known(scan)?.id
      if (owner) this.update(owner, { scan, name: scan.name, beams: undefined })
      else this.put({ id: randomUUID(), source, scan, name: scan.name })
    }
  }
}
