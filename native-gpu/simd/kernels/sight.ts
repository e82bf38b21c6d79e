import { Job, POINT_X, POINT_Y, TILE_EDGE, View } from './job'
import { arcTangent, multiplyAdd } from './lanes'

// From far enough away, a tile's points all lie within a small angle of its first. On an arc their angles and distances
// then follow from that one's by short series, in place of two roots and a long series for each.

/** The tangent up to which those series hold to float32's accuracy. */
const SMALL: f32 = 0.1

/** The ray to the first point, as `sightTile` last found it. Each thread has its own globals. */
export let sine: f32 = 0
export let cosine: f32 = 0
/** Its column, and the most by which any other point's differs. */
export let column: f32 = 0
export let spread: f32 = 0

/** Whether the tile is small as seen from the source, and wholly in front of it. */
export function sightTile(job: Job, view: View, scratch: usize): bool {
  const x = load<f32>(scratch, POINT_X)
  const y = load<f32>(scratch, POINT_Y)
  const side = view.acrossX * x + view.acrossY * y + view.sideOffset
  const depth = view.aheadX * x + view.aheadY * y + view.depthOffset
  const diagonal = <f32>TILE_EDGE * sqrt<f32>(job.dx * job.dx + job.dy * job.dy)
  // Depth does not change in a parallel beam.
  const deeper = diagonal * sqrt<f32>(view.aheadX * view.aheadX + view.aheadY * view.aheadY)
  if (!(deeper < SMALL * depth)) return false
  if (!job.arc) {
    const aside = diagonal * sqrt<f32>(view.acrossX * view.acrossX + view.acrossY * view.acrossY)
    column = view.columnCentre + (view.columnFocal * side) / depth
    spread = (abs(view.columnFocal) * (aside + (deeper * abs(side)) / depth)) / (depth - deeper)
    return true
  }
  const distance = sqrt<f32>(side * side + depth * depth)
  const angle = arcTangent(f32x4.splat(side), f32x4.splat(depth), f32x4.splat(distance))
  sine = side / distance
  cosine = depth / distance
  column = view.columnCentre + view.columnFocal * f32x4.extract_lane(angle, 0)
  spread = (abs(view.columnFocal) * deeper) / (distance - deeper)
  return true
}

/** atan t */
// @inline
export function smallAngle(tangent: v128, square: v128): v128 {
  return multiplyAdd(f32x4.mul(tangent, square), multiplyAdd(square, f32x4.splat(0.2), f32x4.splat(-1.0 / 3)), tangent)
}

/** value · cos atan t, from t². */
// @inline
export function foreshortened(value: v128, square: v128): v128 {
  return multiplyAdd(f32x4.mul(value, square), multiplyAdd(square, f32x4.splat(0.372), f32x4.splat(-0.5)), value)
}
