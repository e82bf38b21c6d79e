import type { Recipe } from '../../../core/data/job'
import type { ImageSeries } from '../../../core/data/scan/image-series'
import { SLAB_VOXELS } from '../../../core/engine/images/reprojected'
import { middleOf } from '../../../core/engine/preview/pictures'
import type { SeriesEntry } from '../../../core/formats/dicom-in/series-entry'
import { loadSlice } from '../../dicom/load-series'
import { jobOnImages, seriesAt } from '../tasks/open-job'
import type { PreviewSource } from './preview-source'
import { secondsToRead } from './reading-time'

/** A scanner's series, read one image at a time. A preview works on the middle one. */
export function openImages(entry: SeriesEntry, beams: Recipe['beams']): PreviewSource {
  const [nx, ny, nz] = entry.size
  const slabs = Math.ceil((nx * ny * nz) / SLAB_VOXELS)
  let imageSeconds: number | undefined
  let second: { id?: string; series: Promise<ImageSeries> } | undefined
  return {
    async picture({ index }) {
      const image = await loadSlice(entry, Math.min(index, entry.slices - 1))
      return { slice: middleOf(image), unit: image.unit, axes: image.axes }
    },
    async sample({ recipe, partner }) {
      const id = partner?.listing?.entry.id
      const partnerSeries = () =>
        (second = second?.id === id && second ? second : { id, series: seriesAt(partner) }).series
      const image = await loadSlice(entry, entry.slices >> 1)
      imageSeconds ??= await secondsToRead(entry.slices, (index) => loadSlice(entry, index))
      const readingSeconds = entry.slices * (partner ? 2 : 1) * imageSeconds
      const rows = Math.ceil(nz / slabs)
      const grid = { size: [nx, ny, rows], voxel: entry.voxel, centre: [0, 0, 0] } as const
      return {
        job: await jobOnImages(image, { ...recipe, beams }, partnerSeries),
        extent: { grid, finer: 1, rows, columns: 1, slabs, readingSeconds },
        coarse: false,
        across: 'z',
      }
    },
  }
}
