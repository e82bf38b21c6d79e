import { clamp, sum } from '../../../core/base/numbers'
import { resolveSettings } from '../../../core/base/settings'
import type { Recipe } from '../../../core/data/job'
import { chooseGrid } from '../../../core/data/scan/default-grid'
import type { Scan } from '../../../core/data/scan/scan'
import { partFor } from '../../../core/engine/ct/needed-part'
import { withPixelSize } from '../../../core/engine/ct/pixel-size'
import { cachedScan } from '../../../core/engine/preview/cached-scan'
import { projectionOf, sinogramOf } from '../../../core/engine/preview/pictures'
import { reconstruct } from '../../../core/engine/reconstruct'
import { isTomosynthesis } from '../../../core/geometry/field-of-view'
import { pixelAtAxis } from '../../../core/geometry/geometry'
import { slicesOf, type Grid } from '../../../core/geometry/grid'
import { alongPatientAxes, inPatient, inScanner } from '../../../core/geometry/patient-position'
import { perAxis } from '../../../core/geometry/vector'
import { findMethod } from '../../../core/methods'
import type { Method } from '../../../core/methods/shared/method'
import { openScan } from '../../engine/open-scan'
import type { Source } from '../tasks/open-job'
import type { PreviewSource } from './preview-source'
import { secondsToRead } from './reading-time'

/** The most voxels across a quick preview. */
const WIDEST = { analytic: 1024, iterative: 256, tomosynthesis: 128, coronal: 256 }

/** Some formats are read in whole views, so a sinogram takes no more of those than hold this many pixels. */
const SINOGRAM_PIXELS = 2 ** 28

/** The views that a job on a grid in the patient takes, and its rays in each column. */
function neededFor(
  scan: Scan,
  grid: Grid,
  { iterative, implies, settings: schema }: Method,
  { settings = {} }: Recipe,
) {
  const given = { ...resolveSettings(schema, settings), ...implies }
  const inRoom = { ...grid, ...inScanner(grid, scan.geometry.patientPosition) }
  const { views, rows } = partFor(scan, inRoom, iterative, given)
  const count = Math.max(Math.min(views[1] + 1, scan.channels[0].angles.length) - views[0], 1)
  return { views: count, rays: count * (rows[1] + 1 - rows[0]) }
}

/** CT projections. A preview is one slice; for tomosynthesis, whose slices depend on each other, a coarse whole. */
export async function openProjections({ source, part }: Source, beams: Recipe['beams']): Promise<PreviewSource> {
  const onDisk = await openScan(source, part)
  const { scan, reading } = cachedScan(onDisk)
  const { geometry, channels } = scan
  const { rows, columns } = geometry
  const narrow = isTomosynthesis(geometry, channels[0].angles)
  const viewSeconds = await secondsToRead(channels[0].angles.length, (view) => onDisk.channels[0].lineIntegrals(view))
  return {
    async picture({ kind, index, ...asked }) {
      const channel = Math.min(asked.channel, channels.length - 1)
      const maxViews = clamp(Math.floor(SINOGRAM_PIXELS / (rows * columns)), 32, 1440)
      const slice = await (kind === 'sinogram'
        ? sinogramOf(scan, channel, Math.min(index, rows - 1), maxViews)
        : projectionOf(scan, channel, Math.min(index, channels[channel].angles.length - 1)))
      return { slice, unit: 'none', angle: kind === 'projection' ? channels[channel].angles[index] : undefined }
    },
    async sample({ recipe, fullDetail, coronal, beside }) {
      const method = findMethod(recipe.method)
      const { iterative, spectral, bySlice } = method
      const sized = withPixelSize(scan, Number(recipe.settings?.pixelSize) || undefined)
      const position = geometry.patientPosition
      const { grid } = alongPatientAxes(inPatient(chooseGrid(sized, inScanner(recipe, position)), position))
      const count = grid.size[2]
      const index = Math.min(recipe.firstSlice ?? count >> 1, count - 1)
      const { centre } = narrow || coronal ? grid : slicesOf(grid, index, 1)
      const pace = findMethod(beside ?? recipe.method).iterative ? 'iterative' : 'analytic'
      const kind = coronal ? 'coronal' : narrow ? 'tomosynthesis' : pace
      const widest = fullDetail ? Infinity : WIDEST[kind]
      const finer = Math.max(Math.ceil(Math.max(grid.size[0], grid.size[1]) / widest), 1)
      const thin = (axis: number) => axis === (coronal ? 1 : 2) && !narrow
      const size = perAxis((axis) => (thin(axis) ? 1 : Math.ceil(grid.size[axis] / finer)))
      const voxel = perAxis((axis) => grid.voxel[axis] * (thin(axis) ? 1 : finer))
      const views = sum(channels.slice(0, spectral ? undefined : 1).map(({ angles }) => angles.length))
      const used = narrow ? rows : clamp((grid.size[2] * grid.voxel[2]) / pixelAtAxis(sized.geometry)[1], 1, rows)
      const [whole, part] = [grid, { size, voxel, centre }].map((one) => neededFor(sized, one, method, recipe))
      const more = { moreViews: whole.views / part.views, moreRays: iterative ? 1 : whole.rays / part.rays }
      reading.seconds = 0
      return {
        reading,
        job: (device) => reconstruct(scan, { ...recipe, beams, size, voxel, centre, firstSlice: undefined }, device),
        extent: { grid, finer, rows: used, columns, slabs: 1, ...more, bySlice, readingSeconds: views * viewSeconds },
        coarse: finer > 1,
        streams: !iterative,
        place: narrow || coronal ? undefined : { index, count },
        across: narrow || coronal ? 'y' : 'z',
      }
    },
  }
}
