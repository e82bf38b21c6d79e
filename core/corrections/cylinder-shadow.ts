import { InputError } from '../base/errors'
import { clamp, extremes, median, range, spread } from '../base/numbers'
import { leastSquares } from '../base/numerics/least-squares'
import type { Channel, Scan } from '../data/scan/scan'
import { pixelAtAxis, posesOf, rayTo, type Ray } from '../geometry/geometry'

export interface Sample {
  readonly ray: Ray
  readonly column: number
  readonly integral: number
}

export interface Shadow {
  readonly x: number
  readonly y: number
  readonly radius: number
  /** The rays that lie in or near the shadow, view by view, less what air reads. */
  readonly samples: readonly Sample[]
}

const VIEWS = 16

/** A round object's shadow is half as deep as at its middle at this share of its radius. */
const HALF_DEPTH = Math.sqrt(3) / 2

export const notAWaterPhantom = ({ name }: Scan, cause: string): InputError =>
  new InputError(
    `${name} is not a scan of a round water phantom: ${cause}. ` +
      'Scan a plain water cylinder along the axis, clear of the table, with air on both sides.',
  )

/** The signed distance of a point from a ray, seen from above. */
export const distanceTo = ({ origin, direction }: Ray, x: number, y: number): number =>
  ((x - origin[0]) * direction[1] - (y - origin[1]) * direction[0]) / Math.hypot(direction[0], direction[1])

/** The first and last column at which a profile crosses half of its depth. */
function halfDepthColumns(scan: Scan, profile: readonly number[]): number[] {
  // A running median keeps a faulty pixel from passing for an edge.
  const smooth = profile.map((_, column) => median(profile.slice(Math.max(column - 2, 0), column + 3)))
  const [air, deepest] = extremes(smooth)
  if (deepest - air < 0.1) throw notAWaterPhantom(scan, 'it shows no shadow')
  const half = (air + deepest) / 2
  const deep = range(smooth.length).filter((column) => smooth[column] > half)
  const [first, last] = [deep[0], deep[deep.length - 1]]
  if (first === 0 || last === smooth.length - 1) throw notAWaterPhantom(scan, 'its shadow runs off the detector')
  if (last - first < 16) throw notAWaterPhantom(scan, 'its shadow is too narrow')
  const crossing = (column: number) => column + (half - smooth[column]) / (smooth[column + 1] - smooth[column])
  return [crossing(first - 1), crossing(last)]
}

/** Finds a cylinder along z, roughly, from the edges of its shadow in the detector's central row. */
export async function findShadow(scan: Scan, channel: Channel): Promise<Shadow> {
  const { geometry } = scan
  if (geometry.type === 'tomosynthesis') throw notAWaterPhantom(scan, 'tomosynthesis does not go round it')
  const row = clamp(Math.round(geometry.centre[1]), 0, geometry.rows - 1)
  const poses = posesOf(geometry, channel.angles)
  const all: Sample[] = []
  const edges: Ray[] = []
  for (const view of spread(poses.length, VIEWS)) {
    const values = await channel.lineIntegrals(view)
    const profile = [...values.subarray(row * geometry.columns, (row + 1) * geometry.columns)]
    const rayAt = (column: number) => rayTo(geometry, poses[view], column, row)
    all.push(...profile.map((integral, column) => ({ ray: rayAt(column), column, integral })))
    edges.push(...halfDepthColumns(scan, profile).map(rayAt))
  }
  const [x, y, radius] = leastSquares(
    ([x, y, radius]) => Float64Array.from(edges, (ray, i) => distanceTo(ray, x, y) - (-1) ** i * HALF_DEPTH * radius),
    [{ start: 0 }, { start: 0 }, { start: 1 }],
  )
  const margin = 1.5 * pixelAtAxis(geometry)[0] + 0.02 * radius
  const beyond = ({ ray }: Sample) => Math.abs(distanceTo(ray, x, y)) - radius
  const inAir = all.filter((sample) => beyond(sample) > margin).map(({ integral }) => integral)
  if (inAir.length < edges.length) throw notAWaterPhantom(scan, 'no air shows beside it')
  const air = median(inAir)
  const inside = all.filter((sample) => beyond(sample) <= margin)
  return { x, y, radius, samples: inside.map((sample) => ({ ...sample, integral: sample.integral - air })) }
}
