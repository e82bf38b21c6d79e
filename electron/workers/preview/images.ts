import { clamp, spread } from '../../../core/base/numbers'
import { resolveSettings } from '../../../core/base/settings'
import type { Recipe } from '../../../core/data/job'
import { liesInBeamPlane, type ImageSeries } from '../../../core/data/scan/image-series'
import { SLAB_VOXELS } from '../../../core/engine/images/reprojected'
import { middleOf } from '../../../core/engine/preview/pictures'
import { beamOfSeries } from '../../../core/engine/reconstruct-images'
import type { SeriesEntry } from '../../../core/formats/dicom-in/series-entry'
import { indexOf } from '../../../core/geometry/resample'
import { METHODS } from '../../../core/methods'
import type { Method } from '../../../core/methods/shared/method'
import { loadSlice, loadSeries } from '../../dicom/load-series'
import { jobOnImages, seriesAt } from '../tasks/open-job'
import type { PreviewSource } from './preview-source'
import { secondsToRead } from './reading-time'

/** Images in which those are counted that a method works on. */
const COUNTED = 32

/** As one series, of which the first is previewed. */
function stacked(images: readonly ImageSeries[]) {
  const [image] = images
  const values = new Float32Array(images.length * image.values.length)
  images.forEach((one, at) => values.set(one.values, at * image.values.length))
  const size = [image.grid.size[0], image.grid.size[1], images.length] as const
  return { series: { ...image, grid: { ...image.grid, size }, values }, inSample: 0 }
}

/** A scanner's series, read one image at a time. A preview works on the one that the user chose. */
export function openImages(entry: SeriesEntry, beams: Recipe['beams']): PreviewSource {
  const [nx, ny, nz] = entry.size
  let imageSeconds: number | undefined
  let second: { id?: string; series: Promise<ImageSeries> } | undefined
  let whole: Promise<ImageSeries> | undefined
  const sampled = new Map<number, Promise<ImageSeries[]>>()

  /** An image with `others` from all over the series after it. A method that needs them needs all of a coronal series. */
  async function surroundings(image: ImageSeries, others = 0) {
    if (others === 0) return { series: image, inSample: 0 }
    if (entry.slices <= others || !liesInBeamPlane(image)) {
      const series = await (whole ??= loadSeries(entry))
      const z = Math.round(indexOf(series, image.grid.centre)[2])
      return { series, inSample: clamp(z, 0, series.grid.size[2] - 1) }
    }
    return stacked([image, ...(await spreadImages(others))])
  }

  function spreadImages(count: number): Promise<ImageSeries[]> {
    if (!sampled.has(count))
      sampled.set(count, Promise.all(spread(entry.slices, count).map((at) => loadSlice(entry, at))))
    return sampled.get(count)!
  }

  /** For a method that passes over some images: one that it works on joins the sample, so that its time is known. */
  async function withWork(image: ImageSeries, method: Method, { settings = {} }: Recipe) {
    const given = resolveSettings(method.settings, settings)
    const hasWork = (series: ImageSeries) =>
      method.worksOn!(series.values, { series, beam: beamOfSeries(series, beams?.[0] ?? undefined) }, given)
    const all = await spreadImages(COUNTED)
    const busy = all.filter(hasWork)
    const repeats = Math.max((entry.slices * busy.length) / all.length, 1)
    const isTimed = hasWork(image) || busy.length === 0 || !liesInBeamPlane(image)
    return { ...stacked(isTimed ? [image] : [image, busy[0]]), repeats }
  }

  return {
    async picture({ index }) {
      const image = await loadSlice(entry, Math.min(index, entry.slices - 1))
      return { slice: middleOf(image), unit: image.unit, axes: image.axes }
    },
    async sample({ recipe, partner }) {
      const id = partner?.listing?.entry.id
      const partnerSeries = () =>
        (second = second?.id === id && second ? second : { id, series: seriesAt(partner) }).series
      const method = METHODS.find(({ name }) => name === recipe.method)
      const index = Math.min(recipe.firstSlice ?? entry.slices >> 1, entry.slices - 1)
      const image = await loadSlice(entry, index)
      const counted = method?.worksOn && (await withWork(image, method, recipe))
      const { series, inSample } = counted ?? (await surroundings(image, method?.previewSlices))
      imageSeconds ??= await secondsToRead(entry.slices, (index) => loadSlice(entry, index))
      const readingSeconds = entry.slices * (partner ? 2 : 1) * imageSeconds
      // A method that corrects images as they are does so a few at a time, on the host as much as on the device.
      const slabs = method?.forImages ? nz / series.grid.size[2] : Math.ceil((nx * ny * nz) / SLAB_VOXELS)
      const repeats = method?.forImages && (counted?.repeats ?? slabs)
      const rows = Math.ceil(nz / slabs)
      const grid = { size: [nx, ny, rows], voxel: entry.voxel, centre: [0, 0, 0] } as const
      return {
        job: await jobOnImages(series, { ...recipe, beams, firstSlice: inSample }, partnerSeries),
        extent: { grid, finer: 1, rows, columns: 1, slabs, repeats, readingSeconds },
        place: { index, count: entry.slices, inSample },
        coarse: false,
        across: 'z',
      }
    },
  }
}
