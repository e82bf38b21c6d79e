import { withBeams } from '../../../core/engine/prepare'
import { chooseGrid } from '../../../core/geometry/default-grid'
import type { Recipe } from '../../../core/job'
import { METHODS } from '../../../core/methods'
import { beamIsKnown } from '../../../core/physics/beam-spectrum'
import { inspectedScan, scanFacts } from '../../../core/scan/summary'
import { holdsDicom } from '../../dicom/holds-dicom'
import { openPet } from '../../engine/open-pet'
import { openScan } from '../../engine/open-scan'
import { loadUserMaterials } from '../../engine/user-materials'
import type { ScanDescription } from '../../session/state'
import { describeImages } from './describe-images'
import { describePet } from './describe-pet'

/** A scan, or each series of a scanner's images. */
export async function describeScan({
  source,
  beams,
}: { source: string } & Pick<Recipe, 'beams'>): Promise<ScanDescription[]> {
  loadUserMaterials()
  const pet = await openPet(source)
  if (pet) return [describePet(pet)]
  if (await holdsDicom(source)) return describeImages(source, beams?.[0] ?? undefined)
  const scan = withBeams(await openScan(source), beams)
  try {
    const description = {
      name: scan.name,
      simulated: scan.origin?.simulated ?? false,
      facts: scanFacts(scan),
      warnings: (await inspectedScan(scan)).warnings,
      beams: scan.channels.map(({ beam }) => (beamIsKnown(beam) ? beam : null)),
      grid: chooseGrid(scan, {}),
      methods: METHODS.map((method) => {
        const { name, title, summary, iterative, settings } = method
        return { name, title, summary, iterative, settings, refusal: method.refusal?.(scan) }
      }),
    }
    return [description]
  } finally {
    scan.close()
  }
}
