import type { Device } from '../../../core/device/device'
import type { JobProgress, Recipe } from '../../../core/job'
import type { Result } from '../../../core/result/result'
import { openReconstruction } from '../../engine/open-reconstruction'

/** A scan, or one series of the DICOM at a path. */
export interface Source {
  readonly source: string
  readonly series?: string
}

export interface JobOrder extends Source {
  readonly recipe: Recipe
  /** The second series, for `decompose`. */
  readonly partner?: Source
}

const seriesOf = async ({ source, series }: Source) =>
  (await import('../../dicom/open-series')).openSeries(source, { series })

/** A finished result where nothing is left to compute, else the job to run on a device. */
export async function openJob(
  order: JobOrder,
): Promise<Result | ((device: Device) => AsyncGenerator<JobProgress, Result>)> {
  const { recipe, partner } = order
  if (recipe.method === 'view' || recipe.method === 'suv') {
    const { convertSeries } = await import('../../../core/formats/dicom-in/convert')
    return convertSeries(await seriesOf(order), {
      units: recipe.method === 'suv' ? 'suv' : undefined,
      settings: recipe.settings,
    })
  }
  if (partner) {
    const [{ decompose }, images] = await Promise.all([
      import('../../../core/decompose'),
      Promise.all([order, partner].map(seriesOf)),
    ])
    return (device) => decompose(images, recipe, device)
  }
  const input = await openReconstruction(order.source, order.series)
  return (device) => input.run(recipe, device)
}
