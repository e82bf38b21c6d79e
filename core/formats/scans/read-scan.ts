import { InputError, NeedsSetUp } from '../../base/errors'
import type { Scan } from '../../data/scan/scan'
import { arrayFormatOf, holdsVariables, openArray } from '../arrays/open-array'
import { asFolder, baseName, folderOf, namesIn, type Files, type SourceFile } from '../files'
import { refuseUnreadPet } from '../pet/unread-formats'
import { assembleScan, type Reading, type ScanDraft } from './assemble'
import { checkHoldsData } from './folders/holds-data'
import { readImageFolder } from './folders/image-folder'
import { isImageName, isTiffName, surveyFolder } from './folders/survey'
import { claimedIn, claims, CONTAINERS, readContainer, SIDE_FILES } from './handlers'
import { readScanFile } from './scan-file'
import { scanNameOf } from './scan-format'

/** Images and angle lists, which stand for their folder. */
const PART_OF_FOLDER = /\.(tiff?|png|jpe?g|mh[ad]|txt|csv|tsv|ang|(raw)?tlt)$/i

function onlyOne(paths: string[]): string | undefined {
  if (paths.length < 2) return paths[0]
  throw new InputError(
    `${folderOf(paths[0]) || 'The folder'} holds ${paths.length} files that may be scans. Open one of them, such as ${baseName(paths[0])}.`,
  )
}

function readerOf(files: Files, file: SourceFile): ((files: Files, file: SourceFile) => Promise<Reading>) | undefined {
  if (holdsVariables(file)) return readContainer
  if (/\.json$/i.test(file.name)) return readScanFile
  return [...SIDE_FILES, ...CONTAINERS].find((handler) => claims(handler, files, file.name))?.read
}

async function draftOfFile(files: Files, path: string): Promise<ScanDraft> {
  const file = files.open(path)
  if (file.size === 0) throw new InputError(`${file.name} is empty.`)
  refuseUnreadPet(file)
  const name = scanNameOf(file.name)
  const read = readerOf(files, file)
  if (read) return { name, ...(await read(files, file)) }

  if (/\.(zip|7z|rar|tar|t?gz)$/i.test(name))
    throw new InputError(`${file.name} is an archive. Unpack it, and open its folder.`)
  // Opening the array tells a damaged file from one that only lacks a description.
  if (arrayFormatOf(file) || /\.(npy|tiff?|png|jpe?g)$/i.test(name)) await openArray(files, file.name)
  if (PART_OF_FOLDER.test(name)) {
    const sideFile = onlyOne(claimedIn(files, folderOf(file.name), SIDE_FILES))
    if (sideFile) return draftOfFile(files, sideFile)
    const found = /\.mh.$/i.test(name) ? undefined : await readImageFolder(files, folderOf(file.name), file.name)
    if (found) return { ...found, name }
  }
  throw new NeedsSetUp(`${file.name} does not say how it was scanned.`)
}

/** The folders in a folder that are each a scan, where it is none itself. */
export function scanFolders(files: Files, path: string): string[] {
  const folder = asFolder(path)
  const isDescribed = (inner: string) => claimedIn(files, inner, [...SIDE_FILES, ...CONTAINERS]).length > 0
  if (isDescribed(folder) || namesIn(files, folder).some(isTiffName)) return []
  const names = namesIn(files, folder, 'folders')
  const described = names.filter((name) => isDescribed(`${folder}${name}/`))
  const listed = names.filter((name) => surveyFolder(files, `${folder}${name}/`, isImageName)?.angleLists.named.length)
  const found = names.filter((name) => described.includes(name) || listed.includes(name))
  // One folder of views with their angles may have its flats in the next.
  return found.length > 1 ? found : described
}

async function draftOfFolder(files: Files, path: string): Promise<ScanDraft> {
  const folder = asFolder(path)
  const inner = scanFolders(files, path)
  if (inner.length > 1)
    throw new InputError(`${path} holds ${inner.length} scans. Open one of its folders, such as ${inner[0]}.`)
  if (inner.length === 1) return draftOfFolder(files, folder + inner[0])
  const described = onlyOne(claimedIn(files, folder, [...SIDE_FILES, ...CONTAINERS]))
  let lack = new NeedsSetUp(`${path} holds no scan that describes itself.`)
  try {
    if (described) return await draftOfFile(files, described)
  } catch (error) {
    // A beamline's log in HDF5 may lie beside its images.
    if (!(error instanceof NeedsSetUp)) throw error
    lack = error
  }
  const found = await readImageFolder(files, folder)
  if (!found) {
    checkHoldsData(files, path)
    throw lack
  }
  return { ...found, name: baseName(folder.slice(0, -1)) }
}

/** Whether a scan's geometry is the user's to give: it comes from a scan file, or from no file at all. */
export function isOpenToSetUp(files: Files, path: string): boolean {
  const folder = files.list(path) ? asFolder(path) : PART_OF_FOLDER.test(path) ? folderOf(path) : undefined
  const sources = folder === undefined ? [path] : claimedIn(files, folder, [...SIDE_FILES, ...CONTAINERS])
  return sources.every((source) => /\.json$/i.test(source)) && scanFolders(files, path).length === 0
}

/** The scan at a path: a folder, or a file that describes one. It takes over `files`. */
export async function readScan(files: Files, path: string): Promise<Scan> {
  try {
    return await assembleScan(await (files.list(path) ? draftOfFolder : draftOfFile)(files, path), () => files.close())
  } catch (error) {
    files.close()
    throw error
  }
}
