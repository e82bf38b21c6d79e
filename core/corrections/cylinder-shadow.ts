import { InputError } from '../base/errors'
import { clamp, extremes, mean, median, quantile, range, spread } from '../base/numbers'
import type { Channel, Scan } from '../data/scan/scan'
import { fitCircle, type Circle } from '../geometry/circle'
import { pixelAtAxis, posesOf, rayTo, type Ray } from '../geometry/geometry'

export interface Sample {
  readonly ray: Ray
  readonly column: number
  readonly integral: number
}

export interface Shadow extends Circle {
  /** The rays that lie in or near the shadow, view by view, less what air reads. */
  readonly samples: readonly Sample[]
  /** A couch or a holder shows beside the cylinder, so some of the samples have crossed it too. */
  readonly supported: boolean
}

const VIEWS = 47

/** A round object's shadow is half as deep as at its middle at this share of its radius. */
const HALF_DEPTH = Math.sqrt(3) / 2

/** The line integral of the thinnest support that matters: half a millimetre of plastic. */
const FAINTEST = 0.01

export const notAWaterPhantom = ({ name }: Scan, cause: string): InputError =>
  new InputError(
    `${name} is not a scan of a round water phantom: ${cause}. ` +
      'Scan a plain water cylinder along the axis, with air on both sides.',
  )

/** The signed distance of a point from a ray, seen from above. */
export const distanceTo = ({ origin, direction }: Ray, x: number, y: number): number =>
  ((x - origin[0]) * direction[1] - (y - origin[1]) * direction[0]) / Math.sqrt(1 - direction[2] ** 2)

/**
 * Which rays missed the support, by what each reads in excess of a model. A support only ever adds, so they are those
 * that read no more than the lowest of their group do. The rays are in the order of their columns.
 */
export function unobstructed(excess: readonly number[], groups: readonly number[] = []): boolean[] {
  // Choosing rays by their own noise would bias them, so neighbours are averaged.
  const smooth = excess.map((_, i) => mean(excess.slice(Math.max(i - 4, 0), i + 5)))
  const limits = range(Math.max(...new Set(groups), 0) + 1).map((group) => {
    const members = range(excess.length).filter((i) => i > 0 && (groups[i] ?? 0) === group)
    const noise = median(members.map((i) => Math.abs(excess[i] - excess[i - 1]))) / 3
    return (
      quantile(
        members.map((i) => smooth[i]),
        0.03,
      ) + Math.max(FAINTEST, 4 * noise)
    )
  })
  return smooth.map((value, i) => value <= limits[groups[i] ?? 0])
}

/** The columns at which the widest shadow in a profile crosses half of its depth. */
function halfDepthColumns(scan: Scan, profile: readonly number[]): number[] {
  // A running median keeps a faulty pixel from passing for an edge.
  const smooth = profile.map((_, column) => median(profile.slice(Math.max(column - 2, 0), column + 3)))
  const [air, deepest] = extremes(smooth)
  if (deepest - air < 0.1) throw notAWaterPhantom(scan, 'it shows no shadow')
  const half = (air + deepest) / 2
  let [first, last, from] = [0, -1, 0]
  for (const column of range(smooth.length)) {
    if (smooth[column] <= half) from = column + 1
    else if (column - from > last - first) [first, last] = [from, column]
  }
  if (first === 0 || last === smooth.length - 1 || last - first < 16) return []
  const crossing = (column: number) => column + (half - smooth[column]) / (smooth[column + 1] - smooth[column])
  return [crossing(first - 1), crossing(last)]
}

/** Finds a cylinder along z, roughly, from the edges of its shadow in the detector's central row. */
export async function findShadow(scan: Scan, channel: Channel): Promise<Shadow> {
  const { geometry } = scan
  if (geometry.type === 'tomosynthesis') throw notAWaterPhantom(scan, 'tomosynthesis does not go round it')
  const row = clamp(Math.round(geometry.centre[1]), 0, geometry.rows - 1)
  const poses = posesOf(geometry, channel.angles)
  const views = spread(poses.length, VIEWS)
  const all: Sample[] = []
  const edges: { ray: Ray; side: number }[] = []
  for (const view of views) {
    const values = await channel.lineIntegrals(view)
    const profile = [...values.subarray(row * geometry.columns, (row + 1) * geometry.columns)]
    const rayAt = (column: number) => rayTo(geometry, poses[view], column, row)
    all.push(...profile.map((integral, column) => ({ ray: rayAt(column), column, integral })))
    edges.push(...halfDepthColumns(scan, profile).map((column, i) => ({ ray: rayAt(column), side: (-1) ** i })))
  }
  if (edges.length < 1.5 * views.length) {
    throw notAWaterPhantom(scan, 'its shadow runs off the detector, or is too narrow')
  }
  const { x, y, radius, stray } = fitCircle(
    edges,
    ({ ray, side }, circle) => distanceTo(ray, circle.x, circle.y) - side * HALF_DEPTH * circle.radius,
    { x: 0, y: 0, radius: 1 },
  )
  const [pixel] = pixelAtAxis(geometry)
  if (stray > 0.5 * pixel + 0.015 * radius) throw notAWaterPhantom(scan, 'its shadow changes in width or wobbles')
  const margin = 1.5 * pixel + 0.05 * radius
  const isBeside = ({ ray }: Sample) => Math.abs(distanceTo(ray, x, y)) > radius + margin
  const beside = all.filter(isBeside).map(({ integral }) => integral)
  if (beside.length < edges.length) throw notAWaterPhantom(scan, 'no air shows beside it')
  const isClear = unobstructed(beside)
  const inAir = beside.filter((_, i) => isClear[i])
  const air = median(inAir)
  const samples = all.filter((one) => !isBeside(one)).map((one) => ({ ...one, integral: one.integral - air }))
  return {
    x,
    y,
    radius,
    samples,
    supported: quantile(beside, 0.97) - air > 4 * FAINTEST && inAir.length < 0.9 * beside.length,
  }
}
