import { directSinograms } from '../../../core/pet/direct-sinograms'
import { resultGrid } from '../../../core/pet/grids'
import type { PetScan } from '../../../core/pet/scan'
import { inspectPet } from '../../../core/pet/summary'
import { thumbnailOf } from '../../../core/preview/pictures'
import { petOffers } from '../../engine/method-offers'
import type { ScanDescription } from '../../session/state'
import { sinogramPicture } from '../preview/emission'

export function describePet(scan: PetScan): ScanDescription {
  const { facts, record } = inspectPet(scan)
  const sinograms = directSinograms(scan)
  const { planes } = sinograms
  return {
    planes,
    thumbnail: thumbnailOf(sinogramPicture(sinograms, planes >> 1)),
    name: scan.name,
    modality: 'PET',
    simulated: scan.origin.simulated ?? false,
    facts,
    warnings: record.warnings,
    beams: [],
    grid: resultGrid(scan, {}),
    methods: petOffers(scan),
  }
}
