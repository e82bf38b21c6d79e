import { UsageError } from '../../core/errors'
import { baseName } from '../../core/formats/files'
import { readBasisTable } from '../../core/materials/images/basis-table'
import type { BasisTable, EnergyImage } from '../../core/materials/images/energy-image'
import { isImageFile, openImage } from './open-image'
import { textFileBytes } from './text-files'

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
