import { readdir, stat } from 'node:fs/promises'
import { basename, join } from 'node:path'
import { messageOf } from '../../core/base/errors'
import { checkNesting } from '../../core/formats/limits'
import { isLitter } from '../dicom/walk'
import { holdsPet } from '../engine/open-pet'
import type { Context } from './context'
import { digest, newRecord, type Received } from './record'

/** Milliseconds between looks at a scan that is dealt with. One that is not is looked at every time. */
const SETTLED_EVERY = 300_000
const LOOK_EVERY = 1000

/** Hidden files, what file browsers leave, and copies that say that they are unfinished. */
const skips = (name: string) =>
  isLitter(name) || /^[.~]|\.(tmp|part|partial|filepart|crdownload)$|^(thumbs\.db|desktop\.ini)$/i.test(name)

/** The name, size and time of every file. Nothing is read, and a slow share does not hold up the network. */
async function listing(path: string, depth = 0): Promise<unknown[]> {
  const status = await stat(path)
  if (!status.isDirectory()) return [[path, status.size, status.mtimeMs]]
  checkNesting(path, depth)
  const found: unknown[][] = []
  for (const name of (await readdir(path)).sort())
    if (!skips(name)) found.push(await listing(join(path, name), depth + 1))
  return found.flat()
}

/** Undefined while it holds no file. */
export async function signatureOfScan(path: string): Promise<string | undefined> {
  const files = await listing(path)
  return files.length > 0 ? digest(files) : undefined
}

function modalityOf(path: string): string {
  try {
    return holdsPet(path) ? 'PT' : 'CT'
  } catch {
    // Processing names the damage.
    return 'CT'
  }
}

const isDealtWith = ({ fresh, stage }: Received) =>
  !fresh && ['sent', 'left', 'removed', 'held', 'failed'].includes(stage)

interface Sighting {
  readonly signature: string
  /** The entry's own time on the disk. The others are by `performance.now()`. */
  readonly modified: number
  /** When it last changed, when its files were last listed, and when it was last in its folder. */
  readonly since: number
  readonly looked: number
  met: number
}

/** Finds the raw scans in the watched folders. It changes and removes nothing there. */
export class Watcher {
  troubles: string[] = []
  private readonly seen = new Map<string, Sighting>()
  private due = 0

  constructor(
    private readonly context: Context,
    /** False if it must be asked again later. */
    private readonly complete: (id: string, signature: string) => boolean,
  ) {}

  tick(): void {
    if (performance.now() < this.due) return
    this.due = Infinity
    this.context.background(this.look().finally(() => (this.due = performance.now() + LOOK_EVERY)))
  }

  private async look(): Promise<void> {
    const { file, ledger, signal } = this.context
    const began = performance.now()
    const troubles: string[] = []
    const unread = (path: string) => (error: unknown) =>
      void troubles.push(`${path} cannot be read: ${messageOf(error)}`)
    for (const folder of file.rules.watch.map((name) => file.pathOf(name))) {
      for (const name of (await readdir(folder).catch(unread(`The watched folder ${folder}`))) ?? [])
        if (!skips(name)) await this.lookAt(folder, name).catch(unread(join(folder, name)))
    }
    this.troubles = troubles
    if (troubles.length > 0 || signal.aborted) return
    for (const id of this.seen.keys()) if (this.seen.get(id)!.met < began) this.seen.delete(id)
    // It was renamed or taken away before it was complete.
    for (const { id, stage } of ledger.where(
      ({ id, fresh, source }) => fresh && 'path' in source && !this.seen.has(id),
    )) {
      if (stage === 'new') ledger.forget(id)
      else ledger.update(id, { fresh: false })
    }
  }

  private async lookAt(folder: string, name: string): Promise<void> {
    const { ledger, audit, file, signal } = this.context
    const path = join(folder, name)
    const id = digest(path)
    const [last, modified] = [this.seen.get(id), (await stat(path)).mtimeMs]
    if (last) last.met = performance.now()
    const rests = last?.modified === modified && performance.now() - last.looked < SETTLED_EVERY
    if (rests && ledger.get(id) && isDealtWith(ledger.get(id)!)) return
    const signature = await signatureOfScan(path)
    if (signal.aborted || !signature) return
    const [now, known] = [performance.now(), ledger.get(id)]
    const since = last?.signature === signature ? last.since : now
    this.seen.set(id, { signature, since, looked: now, met: now, modified })
    if (known && !known.fresh && known.signature === signature) return
    const facts = { modality: '', stations: [basename(folder)], seriesDescription: name }
    if (!known?.fresh) {
      const record = known ?? newRecord({ id, source: { path }, facts })
      audit.log('receiving', ledger.save({ ...record, fresh: true, arrived: Date.now() }), { from: path })
    }
    if (now - since < 1000 * file.rules.quietSeconds) return
    ledger.note(id, { facts: { ...facts, modality: modalityOf(path) } })
    this.complete(id, signature)
  }
}
