import { InputError } from '../../base/errors'
import { resolveSettings } from '../../base/settings'
import type { ImageSeries } from '../../data/scan/image-series'
import { positionOf } from '../../geometry/grid'
import { add, subtract } from '../../geometry/vector'
import { ENGINE_SETTINGS } from '../../methods/shared/engine-settings'

export const PIXEL_SIZE_SETTINGS = {
  pixelSize: {
    ...ENGINE_SETTINGS.pixelSize,
    label: 'Pixel size',
    help: 'The images give none. Without it, lengths are pixels.',
  },
} as const

/** The series with the user's pixel size, where its header gives none. A stated position is that of the first pixel. */
export function withGivenPixelSize(series: ImageSeries, typed: unknown): ImageSeries {
  const { pixelSize } = resolveSettings(PIXEL_SIZE_SETTINGS, typed === undefined ? {} : { pixelSize: typed })
  if (pixelSize === undefined) return series
  const { pixelSizeUnknown, ...marks } = series.origin.marks ?? {}
  if (!pixelSizeUnknown) throw new InputError(`"${series.name}" gives its own pixel size. Leave out pixelSize.`)
  const grid = { ...series.grid, voxel: [pixelSize, pixelSize, series.grid.voxel[2]] as const }
  const drift = subtract(positionOf(series, [0, 0, 0]), positionOf({ ...series, grid }, [0, 0, 0]))
  // The slices of an earlier result may be pixels apart too.
  const isOwnStack = series.origin.attributes.Manufacturer === 'Sinoptic' && grid.size[2] > 1
  const warnings = series.warnings.filter((sentence) => !/pixel (size|spacing)/.test(sentence))
  return {
    ...series,
    grid: series.origin.attributes.ImagePositionPatient ? { ...grid, centre: add(grid.centre, drift) } : grid,
    origin: { ...series.origin, marks: { ...marks, ...(isOwnStack && { sliceSpacingUnknown: true }) } },
    warnings: [...warnings, `The pixel size of ${pixelSize} mm was entered, and is not the header’s.`],
  }
}
