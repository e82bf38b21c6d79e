import type { Device } from '../../core/device/device'
import type { JobProgress, Recipe } from '../../core/job'
import { reconstruct } from '../../core/reconstruct'
import { reconstructImages } from '../../core/reconstruct-images'
import type { Result } from '../../core/result/result'
import { holdsDicom } from '../dicom/holds-dicom'
import { openPet } from './open-pet'
import { openScan } from './open-scan'

export interface Reconstruction extends Disposable {
  run(recipe: Recipe, device: Device): AsyncGenerator<JobProgress, Result>
}

/** Opens raw projections or a scanner's images, whichever the input holds. */
export async function openReconstruction(input: string, seriesId?: string): Promise<Reconstruction> {
  const pet = await openPet(input, seriesId)
  if (pet) {
    const { reconstructPet } = await import('../../core/pet/reconstruct')
    return { run: (recipe, device) => reconstructPet(pet, recipe, device), [Symbol.dispose]() {} }
  }
  if (await holdsDicom(input, seriesId)) {
    const series = await (await import('../dicom/open-series')).openSeries(input, { series: seriesId })
    return { run: (recipe, device) => reconstructImages(series, recipe, device), [Symbol.dispose]() {} }
  }
  const scan = await openScan(input, seriesId)
  return { run: (recipe, device) => reconstruct(scan, recipe, device), [Symbol.dispose]: () => scan.close() }
}
