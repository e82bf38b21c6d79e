import { dirname } from 'node:path'
import { InputError } from '../../../core/base/errors'
import { finished } from '../../../core/data/progress'
import { cureIn } from '../../../core/data/result/cure'
import { chooseGrid } from '../../../core/data/scan/default-grid'
import type { Scan } from '../../../core/data/scan/scan'
import { Device } from '../../../core/device/device'
import { cachedScan } from '../../../core/engine/preview/cached-scan'
import { middleOf, pictureOf, sinogramOf } from '../../../core/engine/preview/pictures'
import { reconstruct } from '../../../core/engine/reconstruct'
import { assembleScan } from '../../../core/formats/scans/assemble'
import { readScanFile } from '../../../core/formats/scans/scan-file'
import { openBackend } from '../../engine/open-backend'
import { nodeFiles } from '../../files/node-files'
import { loadUserMaterials } from '../../settings/user-materials'
import { checkedScanFile, scanFileFor, type Json } from './scan-form'

const [SIDE, MAX_VIEWS] = [320, 360]

/** The middle slice, with what the views say against the description. */
async function sliceOf(scan: Scan): Promise<{ slice?: string; doubts: string[] }> {
  const grid = chooseGrid(scan, {})
  const coarser = Math.max(grid.size[0] / SIDE, grid.size[1] / SIDE, 1)
  const [across, down] = grid.size.map((size) => Math.ceil(size / coarser))
  const voxel = [grid.voxel[0] * coarser, grid.voxel[1] * coarser, grid.voxel[2]] as const
  const backend = await openBackend('cpu')
  try {
    const recipe = { method: 'fbp', units: 'mu', size: [across, down, 1], voxel } as const
    const { maps, report } = await finished(reconstruct(scan, recipe, new Device(backend)))
    const doubts = report.warnings.map(cureIn).flatMap(({ text, cure }) => (cure ? text : []))
    return { slice: pictureOf(middleOf(maps[0])), doubts }
  } catch (error) {
    if (!(error instanceof InputError)) throw error
    return { doubts: [error.message] }
  } finally {
    await backend.close()
  }
}

/** What the form's description would give, as PNGs in base 64. Nothing is written. */
export async function previewScanForm({ source, file }: { source: string; file: Json }) {
  loadUserMaterials()
  const name = scanFileFor(source)
  const bytes = new TextEncoder().encode(JSON.stringify(checkedScanFile(name, dirname(name), file)))
  const files = nodeFiles()
  try {
    const read = (offset: number, length: number) => bytes.slice(offset, offset + length)
    const reading = await readScanFile(files, { name, size: bytes.length, read })
    const { scan } = cachedScan(await assembleScan({ name: 'the form', ...reading }, () => {}))
    const { rows, columns } = scan.geometry
    const { angles } = scan.channels[0]
    return {
      shape: [angles.length, rows, columns] as const,
      ends: [angles[0], angles.at(-1)!] as const,
      sinogram: pictureOf(await sinogramOf(scan, 0, rows >> 1, MAX_VIEWS)),
      ...(await sliceOf(scan)),
    }
  } finally {
    files.close()
  }
}

export type FormPreview = Awaited<ReturnType<typeof previewScanForm>>
