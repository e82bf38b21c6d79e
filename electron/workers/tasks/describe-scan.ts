import { messageOf } from '../../../core/base/errors'
import type { Recipe } from '../../../core/data/job'
import { marksOf } from '../../../core/data/result/marks'
import { chooseGrid } from '../../../core/data/scan/default-grid'
import { layoutOf } from '../../../core/data/scan/layout'
import type { Scan } from '../../../core/data/scan/scan'
import { withBeams } from '../../../core/engine/ct/prepare-scan'
import { withTypicalBeams, beamConflicts } from '../../../core/engine/ct/scan-beams'
import { projectionOf, sinogramOf, thumbnailOf } from '../../../core/engine/preview/pictures'
import { inspectedScan, scanFacts } from '../../../core/engine/summary'
import { isOpenToSetUp } from '../../../core/formats/scans/read-scan'
import { beamIsKnown } from '../../../core/physics/beam-spectrum'
import { dicomKinds, holdsImages } from '../../dicom/kinds'
import { scanOffers } from '../../engine/method-offers'
import { openPet } from '../../engine/open-pet'
import { openScan, scanParts } from '../../engine/open-scan'
import { isPhantom } from '../../engine/phantom-input'
import { nodeFiles } from '../../files/node-files'
import { calibrationFor } from '../../settings/calibrations'
import { loadUserMaterials } from '../../settings/user-materials'
import { identityOf } from '../../shared/identity'
import type { ScanDescription } from '../../shared/state'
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
    identity: identityOf(scan.origin?.attributes),
    marks: marksOf(scan.origin),
    modality: 'CT',
    thumbnail: thumbnailOf(await picture),
    layout: layoutOf(geometry, channels),
    facts: scanFacts(scan),
    warnings: (await inspectedScan(scan)).warnings,
    beams: withTypicalBeams(scan, () => {}).channels.map(({ beam }) => (beamIsKnown(beam) ? beam : null)),
    grid: chooseGrid(scan, {}),
    methods: scanOffers(scan),
  }
}

async function describePart(source: string, part: string | undefined, beams: BeamsBySeries): Promise<ScanDescription> {
  const scan = await openScan(source, part)
  try {
    const editable = part === undefined && !isPhantom(source) && isOpenToSetUp(nodeFiles(), source)
    const { calibration, warnings } = calibrationFor(scan)
    const chosen = beams[part ?? ''] ?? calibration?.beams
    const described = await describeProjections(withBeams(scan, chosen))
    warnings.push(...beamConflicts(scan, chosen), ...described.warnings)
    return { ...described, warnings, calibration, editable, part }
  } finally {
    scan.close()
  }
}

/** Each scan at a path, and each series of a scanner's images. */
export async function describeScan({
  source,
  beams = {},
}: {
  source: string
  beams?: BeamsBySeries
}): Promise<Found[]> {
  loadUserMaterials()
  const pet = await openPet(source)
  if (pet) {
    // Its CT is listed with it, so that the result can lie over that.
    const scan = describePet(pet)
    const series = pet.ctSeries ? await describeImages(pet.ctSeries, beams) : []
    const cts = series.filter((one) => one.scan.series?.isCtVolume)
    return [{ scan }, ...cts.map((ct) => ({ ...ct, scan: { ...ct.scan, simulated: scan.simulated } }))]
  }
  if (await holdsImages(source)) return describeImages(source, beams)
  const found: Found[] = []
  const failures: unknown[] = []
  const parts = await scanParts(source)
  const withImages = (await dicomKinds(source)).has('images')
  for (const part of parts.length > 0 ? parts : [undefined]) {
    await describePart(source, part, beams).then(
      (scan) => found.push({ scan }),
      (error: unknown) => failures.push(error),
    )
  }
  if (found.length === 0) throw failures[0]
  const warnings = [
    ...found[0].scan.warnings,
    ...failures.map((error) => `A scan beside it did not open. ${messageOf(error)}`),
  ]
  found[0] = { scan: { ...found[0].scan, warnings } }
  return withImages ? [...found, ...(await describeImages(source, beams).catch(() => []))] : found
}
