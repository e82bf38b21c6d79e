import { randomUUID } from 'node:crypto'
import { join } from 'node:path'
import { messageOf } from '../../../core/base/errors'
import { fileNames } from '../../../core/data/result/file-names'
import { openPacs, type Destination, type Wanted } from '../../pacs'
import type { Retrieval } from '../../shared/pacs-state'
import type { Workspace } from '../../workspace/workspace'
import { Records, type OnChange } from '../records'

const REPORT_EVERY_MS = 200

/** Studies and series on their way from a PACS into the workspace. Removing one cancels it. */
export class Retrievals extends Records<Retrieval> {
  /** One at a time: C-MOVE has a single port to listen on. */
  private queue = Promise.resolve()

  constructor(
    private readonly workspace: Workspace,
    private readonly openInput: (folder: string) => string,
    onChange: OnChange,
  ) {
    super('retrieval', onChange)
  }

  start(from: Destination, wanted: Wanted, title: string, total?: number): void {
    const id = randomUUID()
    this.put({ id, title, done: 0, total })
    const signal = this.signal(id)
    this.queue = this.queue.then(() => (signal.aborted ? undefined : this.run(this.get(id), from, wanted, signal)))
  }

  private async run({ id, title, total: expected }: Retrieval, from: Destination, wanted: Wanted, signal: AbortSignal) {
    // The input is listed under its folder's name while it is read.
    const folder = join(this.workspace.folderOf('copies', id), ...fileNames([title]))
    let due = 0
    const onProgress = ({ done, total = expected }: { done: number; total?: number }) => {
      if (performance.now() < due) return
      due = performance.now() + REPORT_EVERY_MS
      this.update(id, { done, total })
    }
    try {
      const { files, warnings } = await (await openPacs(from)).retrieve(wanted, folder, { signal, onProgress })
      signal.throwIfAborted()
      this.update(id, { done: files.length, warnings, inputId: this.openInput(folder) })
    } catch (error) {
      this.workspace.discard(this.workspace.folderOf('copies', id))
      this.update(id, { error: messageOf(error) })
    }
  }
}
