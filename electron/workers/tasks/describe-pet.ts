import { resultGrid } from '../../../core/pet/grids'
import { PET_METHODS } from '../../../core/pet/methods'
import { petRefusal } from '../../../core/pet/methods/attenuation'
import type { PetScan } from '../../../core/pet/scan'
import { inspectPet } from '../../../core/pet/summary'
import type { ScanDescription } from '../../session/state'

export function describePet(scan: PetScan): ScanDescription {
  const { facts, record } = inspectPet(scan)
  return {
    name: scan.name,
    modality: 'PET',
    simulated: scan.origin.simulated ?? false,
    facts,
    warnings: record.warnings,
    beams: [],
    grid: resultGrid(scan, {}),
    methods: PET_METHODS.map((method) => {
      const { name, title, summary, settings } = method
      return { name, title, summary, settings, iterative: 'run' in method, refusal: petRefusal(method, scan) }
    }),
  }
}
