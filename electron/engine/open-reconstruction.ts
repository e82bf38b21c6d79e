import type { JobProgress, Recipe } from '../../core/data/job'
import type { PetScan } from '../../core/data/pet/scan'
import type { Origin } from '../../core/data/result/origin'
import type { Result } from '../../core/data/result/result'
import type { ImageSeries } from '../../core/data/scan/image-series'
import type { Scan } from '../../core/data/scan/scan'
import type { Device } from '../../core/device/device'
import { reconstruct } from '../../core/engine/reconstruct'
import { reconstructImages } from '../../core/engine/reconstruct-images'
import { dicomKinds, holdsImages } from '../dicom/kinds'
import { openPet } from './open-pet'
import { openScan } from './open-scan'

export interface Reconstruction extends Disposable {
  readonly input: { readonly pet: PetScan } | { readonly series: ImageSeries } | { readonly scan: Scan }
  run(recipe: Recipe, device: Device): AsyncGenerator<JobProgress, Result>
}

export const originOf = ({ input }: Reconstruction): Origin | undefined =>
  ('pet' in input ? input.pet : 'scan' in input ? input.scan : input.series).origin

/** Opens raw projections or a scanner's images, whichever the input holds. */
export async function openReconstruction(input: string, seriesId?: string): Promise<Reconstruction> {
  const pet = await openPet(input, seriesId)
  if (pet) {
    const { reconstructPet } = await import('../../core/engine/pet/reconstruct')
    return { input: { pet }, run: (recipe, device) => reconstructPet(pet, recipe, device), [Symbol.dispose]() {} }
  }
  const kinds = await dicomKinds(input)
  if (await holdsImages(input, seriesId, kinds)) {
    const series = await (await import('../dicom/open-series')).openSeries(input, { series: seriesId })
    return {
      input: { series },
      run: (recipe, device) => reconstructImages(series, recipe, device),
      [Symbol.dispose]() {},
    }
  }
  const scan = await openScan(input, seriesId, kinds)
  return {
    input: { scan },
    run: (recipe, device) => reconstruct(scan, recipe, device),
    [Symbol.dispose]: () => scan.close(),
  }
}
