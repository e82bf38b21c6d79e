import { dirname } from 'node:path'
import { groupBy } from '../../core/base/group-by'
import { spread } from '../../core/base/numbers'
import { nameOf, type FileAddress } from '../../core/formats/dicom-in/file-address'
import { firstElement, SNIFF_BYTES } from '../../core/formats/dicom-in/sniff'
import { asFolder } from '../../core/formats/files'
import { claimedIn, SIDE_FILES } from '../../core/formats/scans/handlers'
import { nodeFiles } from '../files/node-files'
import { withStore, type FileStore } from './file-store'
import { isDicomdir } from './walk'

export type Kind = 'images' | 'ct-pd' | 'radiograph'

/** Headers read in each folder. A series of views is many files, or has a folder to itself. */
const SAMPLED = 8

async function kindOf(store: FileStore, file: FileAddress): Promise<Kind | undefined> {
  const start = await store.read(file, SNIFF_BYTES).catch(() => undefined)
  if (!start || firstElement(start) === undefined) return undefined
  try {
    const header = await (await import('./read-file')).readHeader(store, file)
    return (await import('../../core/formats/scans/dicom/projection')).projectionKind(header!) ?? 'images'
  } catch {
    // Whichever reader takes the input names the damage.
    return 'images'
  }
}

/** The kinds of DICOM in a file, folder or zip file. A folder with a scan file or a scanner's side file has none. */
export async function dicomKinds(path: string): Promise<Set<Kind>> {
  const kinds = new Set<Kind>()
  if (claimedIn(nodeFiles(), asFolder(path), SIDE_FILES).length > 0) return kinds
  return withStore(async (store) => {
    const found: FileAddress[] = []
    for await (const file of store.walk(isDicomdir(path) ? dirname(path) : path, () => {})) found.push(file)
    const folders = groupBy(found, (file) => dirname(nameOf(file)))
    const look = async (file: FileAddress) => {
      const kind = await kindOf(store, file)
      if (kind) kinds.add(kind)
    }
    for (const files of folders.values()) for (const at of spread(files.length, SAMPLED)) await look(files[at])
    for (const file of found) if (kinds.size === 0) await look(file)
    return kinds
  })
}

export const hasProjections = (kinds: Set<Kind>): boolean => kinds.has('ct-pd') || kinds.has('radiograph')

/** Whether an input is a scanner's images. Projections beside them come first, unless `series` names none of those. */
export async function holdsImages(path: string, series?: string, known?: Set<Kind>): Promise<boolean> {
  const kinds = known ?? (await dicomKinds(path))
  if (!hasProjections(kinds)) return kinds.size > 0
  if (kinds.has('ct-pd') && (series === undefined || kinds.size === 1)) return false
  return !(await (await import('./open-projections')).holdsProjectionScan(path, series))
}
