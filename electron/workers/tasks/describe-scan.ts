import { chooseGrid } from '../../../core/geometry/default-grid'
import { METHODS } from '../../../core/methods'
import { inspectedScan, scanFacts } from '../../../core/scan/summary'
import { holdsDicom } from '../../dicom/holds-dicom'
import { openScan } from '../../engine/open-scan'
import { loadUserMaterials } from '../../engine/user-materials'
import type { ScanDescription } from '../../session/state'
import { describeImages } from './describe-images'

export async function describeScan({ source }: { source: string }): Promise<ScanDescription> {
  loadUserMaterials()
  if (await holdsDicom(source)) return describeImages(source)
  const scan = await openScan(source)
  try {
    return {
      name: scan.name,
      simulated: scan.origin?.simulated ?? false,
      facts: scanFacts(scan),
      warnings: (await inspectedScan(scan)).warnings,
      grid: chooseGrid(scan, {}),
      methods: METHODS.map((method) => {
        const { name, title, summary, iterative, settings } = method
        return { name, title, summary, iterative, settings, refusal: method.refusal?.(scan) }
      }),
    }
  } finally {
    scan.close()
  }
}
