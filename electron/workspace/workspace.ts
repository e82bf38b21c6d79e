import { randomUUID } from 'node:crypto'
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs'
import { rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { messageOf } from '../../core/base/errors'
import { claim } from '../files/claim'
import { renamePatiently } from '../files/locks'
import { isDiskFull, writeDurably } from '../files/write-durably'
import { settingsFolder } from '../settings/folder'
import { readStored, type StoredFile } from '../settings/stored-json'

const RETRY_MS = 2000

export type VolumeCache = 'inputs' | 'jobs' | 'copies'

export type RecordFile<Content extends object> = Omit<StoredFile<Content>, 'empty'>

const TEMPORARY = 'What you do in this window is temporary, so export or send what you want to keep.'

export const workspaceFolder = (): string => join(settingsFolder(), 'workspace')

export function recordIds(folder: string): string[] {
  try {
    return readdirSync(folder).filter((name) => /^[\da-f-]{36}$/.test(name))
  } catch {
    return []
  }
}

/**
 * The folder that holds studies, results and measurements from one run to the next. Each record has a folder of its
 * own, so damage to one leaves the rest.
 */
export class Workspace {
  readonly folder: string
  /** It goes when Sinoptic ends. */
  readonly temporary: boolean
  onChange = () => {}
  private readonly notes: string[] = []
  private readonly release: () => void
  /** By path: the text on disk, and the text that should be. */
  private readonly written = new Map<string, string>()
  private readonly waiting = new Map<string, string>()
  private failure?: string
  private timer?: NodeJS.Timeout

  constructor(folder = workspaceFolder()) {
    let release
    try {
      mkdirSync(folder, { recursive: true, mode: 0o700 })
      release = claim(folder)
      if (!release) this.notes.push(`Another Sinoptic is using your studies. ${TEMPORARY}`)
    } catch (error) {
      this.notes.push(`Your studies in ${folder} cannot be used (${messageOf(error)}). ${TEMPORARY}`)
    }
    this.temporary = !release
    this.folder = release ? folder : mkdtempSync(join(tmpdir(), 'sinoptic-session-'))
    this.release = release ?? (() => rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 }))
    rmSync(join(this.folder, 'scratch'), { recursive: true, force: true, maxRetries: 5 })
  }

  /** Sentences on what could not be read or saved. */
  get troubles(): string[] {
    return [...this.notes, ...(this.failure ? [this.failure] : [])]
  }

  get hasUnsaved(): boolean {
    return this.failure !== undefined
  }

  folderOf(cache: VolumeCache, id: string): string {
    return join(this.folder, cache, id)
  }

  /** A path that is not yet taken, on the same disk. Whatever is left there goes at the next start. */
  scratch(): string {
    return join(this.folder, 'scratch', randomUUID())
  }

  list(cache: VolumeCache): string[] {
    return recordIds(join(this.folder, cache))
  }

  /** A file that is damaged, or from a later version, is reported and left as it is. */
  read<Content extends object>(folder: string, file: RecordFile<Content>): Content | 'damaged' | undefined {
    try {
      const content = readStored<Content | undefined>({ ...file, empty: undefined }, folder)
      if (content) this.written.set(join(folder, file.name), recordText(file, content))
      return content
    } catch (error) {
      this.notes.push(messageOf(error))
      return 'damaged'
    }
  }

  /** It is written within moments, or as soon as the disk allows. */
  save<Content extends object>(folder: string, file: RecordFile<Content>, content: Content): void {
    const [path, text] = [join(folder, file.name), recordText(file, content)]
    if (text === this.written.get(path)) return void this.waiting.delete(path)
    this.waiting.set(path, text)
    this.timer ??= setTimeout(() => this.writeNext())
  }

  /** Nothing happens if it is not there, or cannot be moved. */
  move(folder: string, to: string): void {
    try {
      if (existsSync(folder)) mkdirSync(join(to, '..'), { recursive: true })
      renamePatiently(folder, to)
    } catch {
      // What stays goes with its record.
    }
  }

  /** The folder leaves in one step, so half a record is never found. */
  discard(folder: string): void {
    for (const paths of [this.waiting, this.written]) {
      for (const path of paths.keys()) if (path.startsWith(folder)) paths.delete(path)
    }
    let doomed = this.scratch()
    try {
      mkdirSync(join(doomed, '..'), { recursive: true })
      renameSync(folder, doomed)
    } catch {
      doomed = folder
    }
    rm(doomed, { recursive: true, force: true, maxRetries: 3 }).catch(() => undefined)
  }

  /** It is synchronous, so that it can run as the process exits. */
  close(): void {
    clearTimeout(this.timer)
    for (const [path, text] of this.waiting) this.write(path, text)
    this.release()
  }

  /** One file at a time, so that requests are answered in between. */
  private writeNext(): void {
    const [next] = this.waiting
    const failure = next && this.write(...next)
    this.timer = this.waiting.size > 0 ? setTimeout(() => this.writeNext(), failure ? RETRY_MS : 0) : undefined
    if (failure === this.failure) return
    this.failure = failure
    this.onChange()
  }

  private write(path: string, text: string): string | undefined {
    try {
      writeDurably(path, text)
      this.written.set(path, text)
      this.waiting.delete(path)
    } catch (error) {
      const cause = isDiskFull(error) ? 'the disk is full. Free some space' : messageOf(error)
      return `The latest changes are not yet saved in ${this.folder}: ${cause}. Sinoptic keeps trying.`
    }
  }
}

export const recordText = <Content extends object>({ format }: RecordFile<Content>, content: Content) =>
  JSON.stringify({ format, ...content })
