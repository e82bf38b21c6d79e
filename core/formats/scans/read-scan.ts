import { InputError } from '../../errors'
import type { Scan } from '../../scan/scan'
import { arrayFormatOf, variablesOf } from '../arrays/open-array'
import { baseName, reading, type Files, type SourceFile } from '../files'
import { assembleScan, type ScanDraft } from './assemble'
import { readDataExchange } from './data-exchange'
import { readHelsinki } from './helsinki'
import { readScanFile } from './scan-file'

/** Each reads a layout of MAT or HDF5 that describes itself, or passes. */
const LAYOUTS = [readHelsinki, readDataExchange]

const NEEDS_SCAN_FILE = 'Describe the data in a scan.json (see docs/scan-files.md), and open that.'

function fileAt(files: Files, path: string): SourceFile {
  const entries = files.list(path)
  if (!entries) return files.open(path)
  const scanFile = entries.find((name) => name.toLowerCase() === 'scan.json')
  const containers = entries.filter((name) => /^[^.].*\.(mat|h5|hdf5?)$/i.test(name))
  if (scanFile || containers.length === 1)
    return files.open(`${path.replace(/[\\/]+$/, '')}/${scanFile ?? containers[0]}`)
  throw new InputError(
    containers.length > 1
      ? `${path} holds ${containers.length} files that may be scans. Open one of them, such as ${containers[0]}.`
      : `${path} holds no scan.json. ${NEEDS_SCAN_FILE}`,
  )
}

async function draftOf(files: Files, file: SourceFile): Promise<Omit<ScanDraft, 'name'>> {
  if (file.size === 0) throw new InputError(`${file.name} is empty.`)
  if (!arrayFormatOf(file)) {
    if (/\.json$/i.test(file.name)) return readScanFile(files, file)
    throw new InputError(
      `${file.name} is no scan file, Helsinki MAT file or Data Exchange HDF5 file, or its start is damaged.`,
    )
  }
  const variables = (await variablesOf(files, file)) ?? []
  for (const read of LAYOUTS) {
    const draft = await reading(file.name, 'a scan', () => read(variables, file.name))
    if (draft) return draft
  }
  throw new InputError(`${file.name} does not say how it was scanned. ${NEEDS_SCAN_FILE}`)
}

/** The scan at a path: a file, or a folder that holds one. It takes over `files`. */
export async function readScan(files: Files, path: string): Promise<Scan> {
  try {
    const file = fileAt(files, path)
    // Every scan file has the same name, so its folder's tells them apart.
    const name = /^scan\.json$/i.test(baseName(file.name))
      ? file.name.split(/[\\/]/).slice(-2).join('/')
      : baseName(file.name)
    return await assembleScan({ ...(await draftOf(files, file)), name }, () => files.close())
  } catch (error) {
    files.close()
    throw error
  }
}
