import { clamp, extremes } from '../../../core/base/numbers'
import { areParallel, nearestStop, stopsAlong } from '../../../core/data/review/planes'
import type { Placement } from '../../../core/geometry/grid'
import { dot, type Vec3 } from '../../../core/geometry/vector'
import type { SeriesDescription } from '../../../electron/shared/state'

export type Acquired = NonNullable<SeriesDescription['acquired']>

export function nearestOf(depths: readonly number[], depth: number): number {
  const distances = depths.map((other) => Math.abs(other - depth))
  return distances.indexOf(extremes(distances)[0])
}

/** Which stored image lies nearest to a point, or the middle one. */
export const imageAt = ({ normal, depths }: Acquired, point?: Vec3): number =>
  point ? nearestOf(depths, dot(point, normal)) : depths.length >> 1

/** A stored image by the scanner's number. Numbers that do not run from 1 get the image's place too. */
export function sliceLabel({ numbers }: Acquired, image: number): string {
  const [count, number] = [numbers.length, numbers[image]]
  const [least, most] = extremes(numbers)
  if (least === 1 && most === count) return `Slice ${number} of ${count}`
  return `Slice ${number} (${numbers.filter((other) => other <= number).length} of ${count})`
}

/** The scanner's slices in rising order along a direction, if that is their normal. */
export function acquiredAlong(acquired: Acquired | undefined, placement: Placement, direction: Vec3) {
  if (!acquired || !areParallel(acquired.normal, direction)) return undefined
  const [stops, sign] = [stopsAlong(placement, direction), Math.sign(dot(acquired.normal, direction))]
  // Headers round positions, and a slice that was copied into the volume must be shown where it was put.
  const slack = clamp(0.11, 0.01 * stops.step, 0.25 * stops.step)
  const depths = acquired.depths.map((stated) => {
    const plane = stops.first + stops.step * nearestStop(stops, sign * stated)
    return Math.abs(plane - sign * stated) <= slack ? plane : sign * stated
  })
  if (sign < 0) depths.reverse()
  return { depths, label: (index: number) => sliceLabel(acquired, sign < 0 ? depths.length - 1 - index : index) }
}
