import { InputError } from '../../../core/base/errors'
import type { JobProgress, Recipe } from '../../../core/data/job'
import type { Result } from '../../../core/data/result/result'
import type { ImageSeries } from '../../../core/data/scan/image-series'
import type { Device } from '../../../core/device/device'
import { reconstructImages } from '../../../core/engine/reconstruct-images'
import type { SeriesEntry } from '../../../core/formats/dicom-in/series-entry'
import { openReconstruction } from '../../engine/open-reconstruction'

/** A scan, or one series of the DICOM at a path. */
export interface Source {
  readonly source: string
  /** Which scan, where the path holds several. */
  readonly part?: string
  /** The series' files, and what was said of the folder that holds them. */
  readonly listing?: { readonly entry: SeriesEntry; readonly warnings: readonly string[] }
}

export interface JobOrder extends Source {
  readonly recipe: Recipe
  /** The second series, for `decompose`. */
  readonly partner?: Source
}

/** A finished result where nothing is left to compute, else the job to run on a device. */
export type OpenJob = Result | ((device: Device) => AsyncGenerator<JobProgress, Result>)

export async function seriesAt({ listing }: Source = { source: '' }): Promise<ImageSeries> {
  if (!listing) throw new InputError('Choose a second CT series of this scan, at another energy.')
  const series = await (await import('../../dicom/load-series')).loadSeries(listing.entry)
  return { ...series, warnings: [...new Set([...listing.warnings, ...series.warnings])] }
}

export async function jobOnImages(
  series: ImageSeries,
  recipe: Recipe,
  partner: () => Promise<ImageSeries>,
): Promise<OpenJob> {
  if (recipe.method === 'view' || recipe.method === 'suv') {
    const { convertSeries, viewableAsSuv } = await import('../../../core/engine/convert')
    const { method, settings } = recipe
    if (method === 'suv') return convertSeries(series, { units: 'suv', settings })
    return viewableAsSuv(convertSeries(series, { settings }), series)
  }
  if (recipe.method !== 'decompose') return (device) => reconstructImages(series, recipe, device)
  const [{ decompose }, second] = await Promise.all([import('../../../core/engine/decompose'), partner()])
  return (device) => decompose([series, second], recipe, device)
}

export async function openJob(order: JobOrder): Promise<OpenJob> {
  const { source, part, listing, recipe, partner } = order
  if (listing) return jobOnImages(await seriesAt(order), recipe, () => seriesAt(partner))
  const input = await openReconstruction(source, part)
  return (device) => input.run(recipe, device)
}
