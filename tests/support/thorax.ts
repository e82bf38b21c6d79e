import { rod, type Ellipsoid } from '../../core/data/phantoms/ellipsoid'
import { WATER } from './scans'

/** A body, two lungs and a spine. */
export const THORAX: Ellipsoid[] = [
  { centre: [0, 0, 0], radii: [95, 75, 1e5], value: WATER },
  { centre: [-50, 0, 0], radii: [24, 40, 1e5], value: -0.75 * WATER },
  { centre: [52, 0, 0], radii: [22, 40, 1e5], value: -0.75 * WATER },
  rod(0, 48, 14, 0.9 * WATER),
]
