import { withBeams } from '../../../core/engine/prepare'
import { isOpenToSetUp } from '../../../core/formats/scans/read-scan'
import { chooseGrid } from '../../../core/geometry/default-grid'
import type { Recipe } from '../../../core/job'
import { METHODS } from '../../../core/methods'
import { beamIsKnown } from '../../../core/physics/beam-spectrum'
import { projectionOf, sinogramOf, thumbnailOf } from '../../../core/preview/pictures'
import { layoutOf } from '../../../core/scan/layout'
import type { Scan } from '../../../core/scan/scan'
import { inspectedScan, scanFacts } from '../../../core/scan/summary'
import { holdsDicom } from '../../dicom/holds-dicom'
import { nodeFiles } from '../../engine/node-files'
import { openPet } from '../../engine/open-pet'
import { openScan } from '../../engine/open-scan'
import { loadUserMaterials } from '../../engine/user-materials'
import type { ScanDescription } from '../../session/state'
import { describeImages } from './describe-images'
import { describePet } from './describe-pet'
import type { Source } from './open-job'

/** The user's beams, by the id of the series or part; under '' for a path that holds one scan. */
export type BeamsBySeries = Readonly<Record<string, Recipe['beams']>>

export interface Found extends Pick<Source, 'listing'> {
  readonly scan: ScanDescription
}

/** A detector with fewer rows than this is known better by its sinogram. */
const FEW_ROWS = 17

async function describeProjections(scan: Scan): Promise<ScanDescription> {
  const { geometry, channels } = scan
  const picture = geometry.rows < FEW_ROWS ? sinogramOf(scan, 0, geometry.rows >> 1, 60) : projectionOf(scan, 0, 0)
  return {
    name: scan.name,
    simulated: scan.origin?.simulated ?? false,
    modality: 'CT',
    thumbnail: thumbnailOf(await picture),
    layout: layoutOf(geometry, channels),
    facts: scanFacts(scan),
    warnings: (await inspectedScan(scan)).warnings,
    beams: channels.map(({ beam }) => (beamIsKnown(beam) ? beam : null)),
    grid: chooseGrid(scan, {}),
    methods: METHODS.map((method) => {
      const { name, title, summary, iterative, settings } = method
      return { name, title, summary, iterative, settings, refusal: method.refusal?.(scan) }
    }),
  }
}

/** A scan, or each series of a scanner's images. */
export async function describeScan({
  source,
  beams = {},
}: {
  source: string
  beams?: BeamsBySeries
}): Promise<Found[]> {
  loadUserMaterials()
  const pet = await openPet(source)
  if (pet) return [{ scan: describePet(pet) }]
  if (await holdsDicom(source)) return describeImages(source, beams)
  const scan = await openScan(source)
  try {
    const editable = !/^phantom:/i.test(source) && isOpenToSetUp(nodeFiles(), source)
    return [{ scan: { ...(await describeProjections(withBeams(scan, beams['']))), editable } }]
  } finally {
    scan.close()
  }
}
