import type { PetScan } from '../../../core/data/pet/scan'
import { directSinograms } from '../../../core/engine/pet/direct-sinograms'
import { resultGrid } from '../../../core/engine/pet/grids'
import { inspectPet } from '../../../core/engine/pet/summary'
import { thumbnailOf } from '../../../core/engine/preview/pictures'
import { petOffers } from '../../engine/method-offers'
import type { ScanDescription } from '../../shared/state'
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
