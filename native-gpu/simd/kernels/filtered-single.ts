import { Job, POINT_X, POINT_Y, tileOf, View } from './job'
import { addTo, bytes, highHalves, lowHalves, multiplyAdd, wholeLanes, zipLow } from './lanes'
import { column, cosine, foreshortened, sightTile, sine, smallAngle, spread } from './sight'

/**
 * FBP of a single slice in one pass, for the usual tile, which is clear of the detector's edges. Its views have no
 * partners to share their geometry with. Gives false, with nothing done, for any other tile.
 */
export function backFilteredSingle(job: Job, view: View, image: usize, scratch: usize, count: i32): bool {
  if (!sightTile(job, view, scratch) || column - spread < 1 || column + spread > <f32>(job.columns - 2)) return false
  if (job.arc) addView(job, view, image, scratch, count, true)
  else addView(job, view, image, scratch, count, false)
  return true
}

// @inline
function addView(job: Job, view: View, image: usize, scratch: usize, count: i32, arc: bool): void {
  // On an arc, side and depth are turned to be about the ray to the first point.
  const s: f32 = arc ? sine : 0
  const c: f32 = arc ? cosine : 1
  const acrossX = f32x4.splat(c * view.acrossX - s * view.aheadX)
  const acrossY = f32x4.splat(c * view.acrossY - s * view.aheadY)
  const sideOffset = f32x4.splat(c * view.sideOffset - s * view.depthOffset)
  const aheadX = f32x4.splat(c * view.aheadX + s * view.acrossX)
  const aheadY = f32x4.splat(c * view.aheadY + s * view.acrossY)
  const depthOffset = f32x4.splat(c * view.depthOffset + s * view.sideOffset)
  const focal = f32x4.splat(view.columnFocal)
  const centre = f32x4.splat(arc ? column : view.columnCentre)
  const toTile = tileOf(job, scratch) - scratch
  const end = scratch + bytes(count)
  let point = scratch
  do {
    const x = v128.load(point, POINT_X)
    const y = v128.load(point, POINT_Y)
    const inverseDepth = f32x4.div(f32x4.splat(1), multiplyAdd(aheadX, x, multiplyAdd(aheadY, y, depthOffset)))
    const tangent = f32x4.mul(multiplyAdd(acrossX, x, multiplyAdd(acrossY, y, sideOffset)), inverseDepth)
    const square = f32x4.mul(tangent, tangent)
    const u = multiplyAdd(focal, arc ? smallAngle(tangent, square) : tangent, centre)
    const nearness = arc ? foreshortened(inverseDepth, square) : inverseDepth
    const first = f32x4.floor(u)
    const offsets = i32x4.shl(wholeLanes(first), 2)
    const near = zipLow(
      v128.load64_zero(image + <usize>i32x4.extract_lane(offsets, 0)),
      v128.load64_zero(image + <usize>i32x4.extract_lane(offsets, 1)),
    )
    const far = zipLow(
      v128.load64_zero(image + <usize>i32x4.extract_lane(offsets, 2)),
      v128.load64_zero(image + <usize>i32x4.extract_lane(offsets, 3)),
    )
    const left = lowHalves(near, far)
    const value = multiplyAdd(f32x4.sub(highHalves(near, far), left), f32x4.sub(u, first), left)
    addTo(point + toTile, f32x4.mul(value, f32x4.mul(nearness, nearness)))
    point += 16
  } while (point < end)
}
