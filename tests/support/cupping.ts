import type { Volume } from '../../core/geometry/grid'
import { meanNear } from './scans'

/** A disc's edge against its centre, in percent. */
export function cupping(image: Volume, centre: readonly number[], radius: number) {
  const edge = meanNear(image, centre, 0.92 * radius, 0.84 * radius)
  return (100 * Math.abs(edge - meanNear(image, centre, 0.2 * radius))) / edge
}
