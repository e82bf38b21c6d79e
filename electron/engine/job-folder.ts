import { existsSync, mkdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { InputError } from '../../core/base/errors'
import type { Recipe } from '../../core/data/job'
import type { Backend } from '../../core/device/backend'
import type { Device } from '../../core/device/device'
import { pagedBackend } from '../../core/device/paging/paged-backend'
import { resumable, type JobSteps } from '../../core/engine/checkpoints/resumable'
import { version } from '../../package.json'
import { claim } from '../files/claim'
import { folderStore } from './folder-store'
import { memoryLimits } from './memory-limits'

const CHECKPOINT_SECONDS = 15

function checkpointSeconds(): number {
  const asked = Number.parseFloat(process.env.SINOPTIC_CHECKPOINT_SECONDS ?? '')
  return asked >= 0 ? asked : CHECKPOINT_SECONDS
}

const withSortedKeys = (_: string, value: unknown) =>
  value?.constructor === Object ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value

/** Where a job keeps its checkpoint and what memory cannot hold. A short job that fits never makes the folder. */
export class JobFolder implements Disposable {
  /** An interrupted job left it, and it is this one's now. */
  readonly inherited: boolean
  private readonly kept
  private readonly pages
  private release?: () => void

  constructor(
    private readonly path: string,
    private readonly tell: (sentence: string) => void = () => {},
  ) {
    this.kept = folderStore(join(path, 'checkpoint'), () => this.take())
    this.pages = folderStore(join(path, 'pages'), () => this.take())
    this.inherited = existsSync(path)
    if (!this.inherited) return
    this.take()
    this.pages.clear()
  }

  /** The result may be read from the folder, so save it before that is removed. */
  run(backend: Backend, recipe: Partial<Recipe>, start: (device: Device) => JobSteps): JobSteps {
    const limits = memoryLimits(backend.kind, recipe.memoryMiB)
    // The CPU's results do not depend on its number of threads.
    const device = backend.kind === 'gpu' ? backend.name : 'cpu'
    const key = JSON.stringify([version, device, limits.arrayBytes, recipe], withSortedKeys)
    const keeping = { store: this.kept, limits, key, seconds: checkpointSeconds(), tell: this.tell }
    return resumable(pagedBackend(backend, this.pages, limits.arrayBytes), start, keeping)
  }

  remove(): void {
    if (!this.release) return
    this.kept.clear()
    this.pages.clear()
    this.release()
    this.release = undefined
    rmSync(this.path, { recursive: true, force: true, maxRetries: 3 })
  }

  /** The checkpoint of a job that has failed stays, since the cause may be a full disk or a lost card. */
  [Symbol.dispose](): void {
    if (!this.release || this.kept.note() === undefined) return this.remove()
    this.kept.close()
    this.pages.clear()
    this.release()
  }

  private take(): void {
    if (this.release) return
    const made = mkdirSync(this.path, { recursive: true, mode: 0o700 })
    this.release = claim(this.path)
    if (!this.release)
      throw new InputError(`Another Sinoptic is making this result, in ${this.path}. Let it end first.`)
    if (made) this.tell(`Work in progress is kept in ${this.path}. If the job is interrupted, run it again to resume.`)
  }
}
