import { createHash, randomUUID } from 'node:crypto'
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { InputError, messageOf } from '../../../core/base/errors'
import { renamePatiently, tidyAway } from '../../files/locks'
import { PacsError, type Retrieved, type RetrieveOptions, type Wanted } from '../pacs'
import { checkWanted, FIELDS } from '../query'
import { isReadable } from '../syntaxes'
import { isUid, type DicomFile } from './dicom-file'
import { textOf } from './elements'

/** A film in a study is nothing that Sinoptic would open in another syntax either. */
const VIDEO = /^1\.2\.840\.10008\.1\.2\.4\.10\d(\.1)?$/

/** Where a retrieve puts its files. It takes only what was asked for. */
export class Inbox {
  total?: number
  private readonly files = new Map<string, { path: string; seriesUid: string; syntax: string }>()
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

  get unreadable(): number {
    return [...this.files.keys()].filter((uid) => !this.canOpen(uid)).length
  }

  countOf(series: string): number {
    return [...this.files.values()].filter(({ seriesUid }) => seriesUid === series).length
  }

  has(instanceUid: string): boolean {
    return this.files.has(instanceUid)
  }

  canOpen(instanceUid: string): boolean {
    const syntax = this.files.get(instanceUid)?.syntax ?? ''
    return isReadable(syntax) || VIDEO.test(syntax)
  }

  /** False if the data are damaged or were not asked for. Throws if the disk fails. */
  take(parse: () => DicomFile | undefined, bytesOf: (file: DicomFile) => Buffer): boolean {
    const file = this.ifWanted(parse)
    if (!file) {
      this.turnedAway++
      return false
    }
    const { instanceUid, syntax, elements } = file
    // A second attempt brings some images again, perhaps in a worse form.
    if (this.canOpen(instanceUid)) return true
    const path = join(
      this.folder,
      `${isUid(instanceUid) ? instanceUid : createHash('sha256').update(instanceUid).digest('hex')}.dcm`,
    )
    const draft = join(this.folder, `.${randomUUID()}.tmp`)
    try {
      mkdirSync(this.folder, { recursive: true })
      try {
        writeFileSync(draft, bytesOf(file))
        renamePatiently(draft, path)
      } finally {
        tidyAway(draft)
      }
    } catch (error) {
      throw new InputError(`Cannot write to ${this.folder}: ${messageOf(error)}`)
    }
    this.files.set(instanceUid, { path, syntax, seriesUid: textOf(elements, FIELDS.seriesUid[0]) })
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
    if (this.unreadable > 0) {
      warnings.push(
        `${this.unreadable} images are compressed in a way that Sinoptic cannot open, and ${peer} did not decompress them. Ask its administrator for an uncompressed copy.`,
      )
    }
    if (this.count > 0) return { files: [...this.files.values()].map(({ path }) => path), warnings }
    throw new PacsError(
      `${peer} sent no images. ${warnings.join(' ') || 'Search again: it may not hold this study or series.'}`,
    )
  }
}
