import { randomUUID } from 'node:crypto'
import { basename } from 'node:path'
import { messageOf } from '../../core/errors'
import type { Launcher } from '../workers/protocol'
import { runTask } from '../workers/run-task'
import { Records } from './records'
import type { Input } from './state'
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
      .then((scan) => this.update(id, { scan, name: scan.name }))
      .catch((error: unknown) => (signal.aborted ? undefined : this.update(id, { error: messageOf(error) })))
    return { id, read: this.reading }
  }
}
