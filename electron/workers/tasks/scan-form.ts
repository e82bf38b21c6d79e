import { randomUUID } from 'node:crypto'
import { accessSync, constants, existsSync, rmSync, statSync } from 'node:fs'
import { basename, dirname, join, parse, relative, resolve, sep } from 'node:path'
import { InputError, messageOf } from '../../../core/base/errors'
import { namesIn } from '../../../core/formats/files'
import { guessScanFile, type ScanGuess } from '../../../core/formats/scans/folders/guess'
import { SCAN_FORMAT } from '../../../core/formats/scans/scan-format'
import { tidied } from '../../../core/formats/scans/scan-schema'
import { openScan } from '../../engine/open-scan'
import { renamePatiently } from '../../files/locks'
import { nodeFiles } from '../../files/node-files'
import { readJson } from '../../files/text-files'
import { writeDurably } from '../../files/write-durably'
import { loadUserMaterials } from '../../settings/user-materials'

export type Json = Record<string, unknown>

export interface ScanForm extends Pick<ScanGuess, 'shape' | 'variables'> {
  /** Where the scan file is, or will be. */
  readonly path: string
  readonly exists: boolean
  /** What it holds, or what the folder suggests. It may be incomplete. */
  readonly file: Json
  /** Some of the files beside it. */
  readonly names: readonly string[]
}

const MAX_NAMES = 200

/** The keys of a scan file that may name another file. */
const FILE_KEYS = ['data', 'flat', 'dark', 'angles', 'spectrum', 'response', 'profile']

export function scanFileFor(source: string): string {
  if (/\.json$/i.test(source)) return source
  const isFolder = statSync(source).isDirectory()
  const folder = isFolder ? source : dirname(source)
  const taken = namesIn(nodeFiles(), folder).find((name) => name.toLowerCase() === 'scan.json')
  // A folder's scan.json may describe other data than the file that was opened.
  return join(folder, taken && !isFolder ? `${parse(source).name}.scan.json` : (taken ?? 'scan.json'))
}

const contentOf = (path: string) => (existsSync(path) ? (tidied(readJson(path)) as Json) : undefined)

export async function readScanForm({ source }: { source: string }): Promise<ScanForm> {
  const path = scanFileFor(source)
  const names = namesIn(nodeFiles(), dirname(path)).slice(0, MAX_NAMES)
  const file = contentOf(path)
  if (file) return { path, exists: true, file, names }
  const { name, geometry, channels, shape, variables } = await guessScanFile(nodeFiles(), source)
  return { path, exists: false, file: { name, geometry, channels }, names, shape, variables }
}

function withFileNames(value: unknown, change: (name: string) => string, key = ''): unknown {
  if (typeof value === 'string') return FILE_KEYS.includes(key) ? change(value) : value
  if (typeof value !== 'object' || value === null) return value
  if (Array.isArray(value)) return value.map((item) => withFileNames(item, change))
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, withFileNames(item, change, key)]))
}

/** The form's content as a scan file to be kept in `home`. It may name only files near `beside`, or those that it named before. */
export function checkedScanFile(beside: string, home: string, content: Json): unknown {
  const folder = dirname(beside)
  const known = new Set<string>()
  withFileNames(contentOf(beside), (name) => (known.add(name), name))
  return withFileNames({ format: SCAN_FORMAT, modality: 'CT', ...content }, (name) => {
    const whole = resolve(folder, name.trim().replaceAll('\\', '/'))
    const inside = whole === join(folder, relative(folder, whole)) && !relative(folder, whole).split(sep).includes('..')
    if (!inside && !known.has(name)) throw new InputError(`${name} is outside ${folder}. Copy it into that folder.`)
    return home === folder ? name : whole
  })
}

function isWritable(folder: string): boolean {
  try {
    accessSync(folder, constants.W_OK)
    return true
  } catch {
    return false
  }
}

/**
 * Writes the scan file beside the data, or in `fallback` where that is not allowed, and gives its path. One that does
 * not open is refused, and replaces nothing.
 */
export async function saveScanForm(order: { source: string; file: Json; fallback: string }): Promise<string> {
  loadUserMaterials()
  const beside = scanFileFor(order.source)
  const folder = dirname(beside)
  const path = isWritable(folder) ? beside : join(order.fallback, basename(folder) || 'data', 'scan.json')
  const file = checkedScanFile(beside, dirname(path), order.file)
  const draft = join(dirname(path), `.${randomUUID()}.json`)
  try {
    writeDurably(draft, `${JSON.stringify(file, null, 2)}\n`, 0o666)
    ;(await openScan(draft)).close()
    renamePatiently(draft, path)
    return path
  } catch (error) {
    throw new InputError(messageOf(error).replaceAll(draft, basename(path)).replaceAll(basename(draft), basename(path)))
  } finally {
    rmSync(draft, { force: true })
  }
}
