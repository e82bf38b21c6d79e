import { UsageError } from '../../core/base/errors'
import { readBasisTable } from '../../core/formats/basis-table'
import { baseName } from '../../core/formats/files'
import type { BasisTable, EnergyImage } from '../../core/methods/spectral/decompose/energy-image'
import { textFileBytes } from '../files/text-files'
import { isImageFile, openImage } from './open-image'

/** The inputs of `decompose`, in order: image files, or DICOM, of which `series` may choose some. */
export async function openEnergyImages(
  paths: readonly string[],
  series: readonly string[] = [],
): Promise<EnergyImage[]> {
  if (!paths.some(isImageFile)) return (await import('../dicom/open-energy-series')).openEnergySeries(paths, series)
  if (series.length > 0) throw new UsageError('A series can be chosen only where all the images are DICOM.')
  const distinct = new Set(paths.map(baseName)).size === paths.length
  const images: EnergyImage[] = []
  for (const path of paths) images.push(await openImage(path, distinct ? baseName(path) : path))
  return images
}

export const openBasisTable = (path: string): BasisTable => readBasisTable(textFileBytes(path), path)
