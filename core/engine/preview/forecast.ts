import { sum } from '../../base/numbers'
import { lengthOf } from '../../device/backend'
import type { Device } from '../../device/device'
import { voxelCount, type Grid, type Shape } from '../../geometry/grid'
import type { EventPlan } from '../../geometry/pet/event-plan'
import type { LinePlan } from '../../geometry/pet/line-plan'
import { bytesOf, type Meter, type ShapeUse } from './meter'
import { denoisingPace, linePace, pace, eventPace } from './trials'

export interface Forecast {
  readonly seconds: number
  /** The device's arrays, and all that the job holds. */
  readonly arrayBytes: number
  readonly bytes: number
}

/** The whole job, of which a preview ran a part. */
export interface Extent {
  readonly grid: Grid
  /** How many times finer than the preview's its voxels are, across a slice. */
  readonly finer: number
  /** The detector rows that it uses, and the columns that each has. */
  readonly rows: number
  readonly columns: number
  /** It is done this many times over, slab by slab. */
  readonly slabs: number
  /** For images that are corrected as they are: how many times over it does the preview's work on slices. */
  readonly repeats?: number
  /** How many times the preview's it takes of a helix's views, and of the rays that FBP prepares on the host. */
  readonly moreViews?: number
  readonly moreRays?: number
  /** It ends by filtering one slice at a time. */
  readonly bySlice?: boolean
  /** To read all of its data. */
  readonly readingSeconds: number
  /** For PET: a few of its views on its grid, and the size of the sinograms that it holds beside the device's. */
  readonly lines?: LinePlan
  /** In place of the views, where it goes event by event: a few events, and how many the scan has for each view. */
  readonly events?: { readonly sample: EventPlan; readonly perView: number }
  readonly hostBytes?: number
}

export const PROCESS_BYTES = 150e6
const PROCESS_SECONDS = 0.4
/** To fetch a finished voxel from the device and save it. */
const SECONDS_TO_KEEP = 2e-8
/** The back projection of a helix takes about as long for this many slices of a volume as for a single slice. */
const HELICAL_SLICES = 16

/** A method that filters by slices holds the volume before and after. */
const VOLUMES_BY_SLICE = 2

/** One step of a preview. Reading is left out. */
export interface Lap {
  readonly seconds: number
  /** The part that the device did not take. */
  readonly onHost: number
  /** It had an image to show. */
  readonly shows: boolean
}

export const secondsOf = (laps: readonly Lap[]): number => sum(laps.map(({ seconds }) => seconds))

/** How far a preview has come. */
export interface Previewed {
  readonly share: number
  readonly laps: readonly Lap[]
  readonly maps: number
  /** Present if it ran a denoising model: the user's file, if it was theirs. */
  readonly denoiser?: { readonly path?: string }
}

/** The first step holds the checks of the whole scan, which do not grow. */
function secondsOnHost(laps: readonly Lap[], share: number, { moreRays = 1, bySlice, grid }: Extent): number {
  const filtering = bySlice && share === 1 ? laps.length - 2 : undefined
  return sum(laps.map(({ onHost }, at) => onHost * (at === filtering ? grid.size[2] : at > 0 ? moreRays : 1)))
}

/** How many times over the job does the preview's work. It looks at a series only once, before its first slice. */
function repeatsOf(laps: readonly Lap[], { slabs, repeats }: Extent): number {
  if (repeats === undefined) return slabs
  return 1 + ((repeats - 1) * secondsOf(laps.filter(({ shows }) => shows))) / (secondsOf(laps) || 1)
}

/**
 * Scales a preview up to the whole job: its arrays and formulas by their sizes, its projections by a short trial on the
 * device that will do them, and the host's work by what `extent` says of it.
 */
export async function forecastFrom(
  meter: Meter,
  { share, laps, maps, denoiser }: Previewed,
  extent: Extent,
  { cpu, chosen }: { cpu: Device; chosen: Device },
): Promise<Forecast> {
  const { moreViews = 1 } = extent
  const slices = [
    ...[...meter.projections.values()].map(({ plan }) => plan.grid.size),
    ...[...meter.helical.values()].map(({ grid }) => grid.size),
    ...[...meter.lines.values()].map(({ plan: { volume } }) => [volume[1], volume[0]]),
  ]
  const isVolume = ([y, x]: Shape) => slices.some(([nx, ny]) => nx === x && ny === y)
  const growth = (shape: Shape) => {
    if (shape[1] * shape[2] === 1) return 1
    if (isVolume(shape) || slices.length === 0) return Math.max((extent.finer ** 2 * extent.grid.size[2]) / shape[2], 1)
    return moreViews * Math.max((extent.rows * Math.min(shape[1] / extent.columns, 1)) / shape[2], 1)
  }
  const uses = [...meter.shapes.values()]

  const projecting = { cpu: 0, chosen: 0 }
  for (const { direction, views, plan } of meter.projections.values()) {
    const shape: Shape = [plan.grid.size[1], plan.grid.size[0], plan.grid.size[2]]
    const updates = moreViews * views * lengthOf(shape) * growth(shape)
    const onCpu = await pace(cpu, direction, plan, extent)
    projecting.cpu += updates * onCpu
    projecting.chosen += updates * (chosen === cpu ? onCpu : await pace(chosen, direction, plan, extent))
  }
  for (const [direction, { views }] of meter.lines) {
    const { lines, events } = extent
    const paceOn = async (device: Device) =>
      events
        ? events.perView * (await eventPace(device, direction, events.sample))
        : linePace(device, direction, lines!)
    const onCpu = await paceOn(cpu)
    projecting.cpu += views * onCpu
    projecting.chosen += views * (chosen === cpu ? onCpu : await paceOn(chosen))
  }
  const helical = sum(
    [...meter.helical.values()].map(({ seconds, grid }) => {
      const deeper = extent.grid.size[2] / Math.max(grid.size[2], HELICAL_SLICES)
      return seconds * extent.finer ** 2 * Math.max(deeper, moreViews)
    }),
  )
  const onCpu = projecting.cpu + helical + sum(uses.map((use) => use.seconds * growth(use.shape)))
  const computing = onCpu * (projecting.cpu > 0 ? projecting.chosen / projecting.cpu : 1)
  const kept = maps * voxelCount(extent.grid) * extent.slabs
  const growing = (use: ShapeUse) =>
    extent.bySlice && use.shape[2] === 1 && isVolume(use.shape) ? Math.min(VOLUMES_BY_SLICE / use.most, 1) : 1
  const arrayBytes = sum(uses.map((use) => bytesOf(use) * (1 + growing(use) * (growth(use.shape) - 1))))
  // Each denoised image is uploaded, and the preview's own time already holds the part that it did.
  const toDenoise = sum(
    uses.filter(({ shape }) => isVolume(shape)).map((use) => use.uploaded * (growth(use.shape) - 1)),
  )
  const denoising = denoiser && toDenoise > 0 ? toDenoise * (await denoisingPace(denoiser.path, extent.grid)) : 0
  const onHost = secondsOnHost(laps, share, denoiser ? { ...extent, moreRays: 1 } : extent) + denoising
  const besides = PROCESS_SECONDS + extent.readingSeconds + SECONDS_TO_KEEP * kept
  return {
    seconds: repeatsOf(laps, extent) * (computing / share + onHost) + besides,
    arrayBytes,
    bytes: PROCESS_BYTES + arrayBytes + (extent.hostBytes ?? 0) + 8 * kept,
  }
}
