import { createHash, randomUUID } from 'node:crypto'
import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { InputError, messageOf } from '../../../core/base/errors'
import { PacsError, type Retrieved, type RetrieveOptions, type Wanted } from '../pacs'
import { checkWanted, FIELDS } from '../query'
import { isUid, type DicomFile } from './dicom-file'
import { textOf } from './elements'

/** Where a retrieve puts its files. It takes only what was asked for. */
export class Inbox {
  total?: number
  private readonly files = new Set<string>()
  private turnedAway = 0

  constructor(
    private readonly wanted: Wanted,
    private readonly folder: string,
    private readonly onProgress: RetrieveOptions['onProgress'],
  ) {
    checkWanted(wanted)
  }

  get count(): number {
    return this.files.size
  }

  /** False if the data are damaged or were not asked for. Throws if the disk fails. */
  take(parse: () => DicomFile | undefined, bytesOf: (file: DicomFile) => Buffer): boolean {
    const file = this.ifWanted(parse)
    if (!file) {
      this.turnedAway++
      return false
    }
    const { instanceUid } = file
    const path = join(
      this.folder,
      `${isUid(instanceUid) ? instanceUid : createHash('sha256').update(instanceUid).digest('hex')}.dcm`,
    )
    const draft = join(this.folder, `.${randomUUID()}.tmp`)
    try {
      mkdirSync(this.folder, { recursive: true })
      try {
        writeFileSync(draft, bytesOf(file))
        renameSync(draft, path)
      } finally {
        rmSync(draft, { force: true })
      }
    } catch (error) {
      throw new InputError(`Cannot write to ${this.folder}: ${messageOf(error)}`)
    }
    this.files.add(path)
    this.onProgress?.({ done: this.count, total: this.total })
    return true
  }

  private ifWanted(parse: () => DicomFile | undefined): DicomFile | undefined {
    try {
      const file = parse()
      const matches = (field: keyof Wanted) =>
        !this.wanted[field] || this.wanted[field] === textOf(file!.elements, FIELDS[field][0])
      return file?.instanceUid && matches('studyUid') && matches('seriesUid') ? file : undefined
    } catch {
      return undefined
    }
  }

  finish(peer: string, faults: string[]): Retrieved {
    const warnings = [...faults]
    if (this.turnedAway > 0) warnings.push(`${this.turnedAway} files were damaged or not asked for, and were not kept.`)
    if (this.count > 0) return { files: [...this.files], warnings }
    throw new PacsError(
      `${peer} sent no images. ${warnings.join(' ') || 'Search again: it may not hold this study or series.'}`,
    )
  }
}
