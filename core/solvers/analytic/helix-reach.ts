import { radians } from '../../base/numbers'
import { turnsOf } from '../../geometry/coverage'
import { divergence, fieldRadius, halfWidths, heightsSeen, isOffsetScan } from '../../geometry/field-of-view'
import { fanAngle, type Geometry } from '../../geometry/geometry'
import { feedPerTurn, wobbleOf } from '../../geometry/helix'
import { MIN_OVERLAP } from '../../geometry/helix-plan'
import { FADE } from './redundancy'

/**
 * For slices of this thickness, within `radius` of the axis: how far along z from a slice a source may be whose rays
 * count for it or change the share of those that do, and how much farther the views reach that those rays are rebinned from.
 */
export function helixReach(geometry: Geometry, angles: readonly number[], thickness: number, radius: number) {
  const perRadian = feedPerTurn(geometry, angles) / (2 * Math.PI)
  const fan = 2 * Math.abs(fanAngle(geometry, geometry.centre[0] + halfWidths(geometry)[1]))
  const gap = perRadian * (isOffsetScan(geometry, angles) ? 2 * Math.PI : Math.PI + fan) + 2 * wobbleOf(geometry)
  // The outermost layers lie a little beyond the voxels.
  const layers = 1.1 * Math.min(radius, fieldRadius(geometry, angles))
  const stretched =
    (Math.max(Math.min(gap, thickness), MIN_OVERLAP * gap) + gap) * (divergence(geometry, layers)[1] / 2)
  const seen = heightsSeen({ ...geometry, startZ: 0 }, 1, [0, geometry.rows - 1], layers).map(Math.abs)
  const offCentre = Math.abs(seen[1] - seen[0]) / 2
  const step = (2 * Math.PI * turnsOf(angles)) / angles.length
  return {
    rays: Math.max(...seen, Math.max(gap, stretched, thickness / 2) + offCentre),
    margin: perRadian * (fan + radians(FADE) + 3 * step),
  }
}
