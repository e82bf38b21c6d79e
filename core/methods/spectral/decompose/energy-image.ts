import type { ImageSeries } from '../../../data/scan/image-series'
import type { Volume } from '../../../geometry/grid'

/** One input of `decompose`: a DICOM series, or a volume from a file that says less. */
export interface EnergyImage
  extends
    Volume,
    Partial<Pick<ImageSeries, 'unit' | 'unitNote' | 'acquisition' | 'kVp' | 'keV' | 'origin' | 'warnings'>> {
  readonly name: string
  /** Its file gave no geometry, so it is matched with the others voxel for voxel. */
  readonly unplaced?: boolean
}

/** What 1 g/ml of each material reads in each image. */
export interface BasisTable {
  readonly materials: readonly string[]
  /** A row for each image. */
  readonly readings: readonly (readonly number[])[]
}
