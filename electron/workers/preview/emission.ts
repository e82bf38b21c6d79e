import { resultGrid } from '../../../core/pet/grids'
import { reconstructPet } from '../../../core/pet/reconstruct'
import type { PetScan } from '../../../core/pet/scan'
import { directSinograms } from '../../../core/pet/summary'
import type { Specimen } from './specimen'

export function sinogramPicture({ views, bins, plane }: ReturnType<typeof directSinograms>, index: number) {
  return { width: bins, height: views, pixelSize: [1, bins / views] as const, values: plane(index) }
}

/** PET data. Oblique lines tie the slices together, so a preview is the whole job. */
export function openEmission(scan: PetScan): Specimen {
  let sinograms: ReturnType<typeof directSinograms> | undefined
  return {
    async picture({ index }) {
      sinograms ??= directSinograms(scan)
      return { slice: sinogramPicture(sinograms, Math.min(index, sinograms.planes - 1)), unit: 'none' }
    },
    sample: async ({ recipe }) => ({
      job: (device) => reconstructPet(scan, recipe, device),
      extent: {
        grid: resultGrid(scan, recipe),
        finer: 1,
        rows: 1,
        columns: 1,
        slabs: 1,
        readingSeconds: 0,
        whole: true,
      },
      coarse: false,
      across: 'z',
    }),
  }
}
