import type { PetScan } from '../../../core/data/pet/scan'
import { marksOf } from '../../../core/data/result/marks'
import { directSinograms } from '../../../core/engine/pet/direct-sinograms'
import { resultGrid } from '../../../core/engine/pet/grids'
import { inspectPet } from '../../../core/engine/pet/summary'
import { isFramed } from '../../../core/engine/pet/time-frames'
import { thumbnailOf } from '../../../core/engine/preview/pictures'
import { petOffers } from '../../engine/method-offers'
import { identityOf } from '../../shared/identity'
import type { ScanDescription } from '../../shared/state'
import { sinogramPicture } from '../preview/emission'

export function describePet(scan: PetScan): ScanDescription {
  const { facts, record } = inspectPet(scan)
  const sinograms = directSinograms(scan)
  const { planes } = sinograms
  return {
    planes,
    framed: isFramed(scan),
    thumbnail: thumbnailOf(sinogramPicture(sinograms, planes >> 1)),
    name: scan.name,
    modality: 'PET',
    simulated: scan.origin.simulated ?? false,
    identity: identityOf(scan.origin.attributes),
    marks: marksOf(scan.origin),
    facts,
    warnings: record.warnings,
    beams: [],
    grid: resultGrid(scan, {}),
    methods: petOffers(scan),
  }
}
