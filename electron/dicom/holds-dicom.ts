import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { firstElement, SNIFF_BYTES } from '../../core/formats/dicom-in/sniff'
import { withFiles } from './file-store'

/** Whether a file, folder or zip file holds any DICOM. A folder with a scan file is a scan, whatever else is in it. */
export async function holdsDicom(path: string): Promise<boolean> {
  if (existsSync(join(path, 'scan.json'))) return false
  return withFiles(async (store) => {
    for await (const file of store.walk(path, () => {})) {
      const start = await store.read(file, SNIFF_BYTES).catch(() => undefined)
      if (start && firstElement(start) !== undefined) return true
    }
    return false
  })
}
