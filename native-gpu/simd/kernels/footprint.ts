import {
  AMPLITUDE,
  CONE,
  FIRST_COLUMN,
  Job,
  LEFT_REACH,
  LIST,
  NARROW_BOX,
  POINT_X,
  POINT_Y,
  ROWS_PER_MM,
  TAP_COUNT,
  THIN,
  View,
  WEIGHTS,
  WIDE_BOX,
} from './job'
import { arcTangent, bytes, clampLanes, largestLane, multiplyAdd, roundUp, wholeLanes } from './lanes'
import { column, cosine, foreshortened, sightTile, sine, smallAngle } from './sight'

/** The detector's shape, and for an arc whether the tile lies within a small angle. */
const FLAT = 0
const ARC = 1
const SMALL_ARC = 2

/** Whether any footprint that `locate` last found came near the detector's edge. Each thread has its own globals. */
let clipped = false

/** Whether each point of the last tile has `taps` columns to itself on the detector, and a weight for each. */
// @inline
export function areUsual(taps: i32): bool {
  return !clipped && taps <= 4
}

/**
 * Finds, four points at a time, the detector columns that each of a tile's points meets, with their weights as
 * docs/architecture/projectors.md defines them. Returns the most columns that any point meets.
 */
export function findFootprints(job: Job, view: View, scratch: usize, count: i32): i32 {
  const shape = !job.arc ? FLAT : sightTile(job, view, scratch) ? SMALL_ARC : ARC
  if (job.rowWidth > 0) return locateOn(job, view, scratch, count, shape, true)
  const taps = locateOn(job, view, scratch, count, shape, false)
  if (!areUsual(taps)) weighTrapezoids(scratch, count, taps)
  else if (taps === 4) weighWhole(scratch, count, 4)
  else weighWhole(scratch, count, 3)
  return taps
}

// @inline
function locateOn(job: Job, view: View, scratch: usize, count: i32, shape: i32, interpolate: bool): i32 {
  if (shape === FLAT) return locate(job, view, scratch, count, FLAT, interpolate)
  if (shape === ARC) return locate(job, view, scratch, count, ARC, interpolate)
  return locate(job, view, scratch, count, SMALL_ARC, interpolate)
}

// @inline
function locate(job: Job, view: View, scratch: usize, count: i32, shape: i32, interpolate: bool): i32 {
  const zero = f32x4.splat(0)
  const half = f32x4.splat(0.5)
  const one = f32x4.splat(1)
  const acrossX = f32x4.splat(view.acrossX)
  const acrossY = f32x4.splat(view.acrossY)
  const aheadX = f32x4.splat(view.aheadX)
  const aheadY = f32x4.splat(view.aheadY)
  const focal = f32x4.splat(view.columnFocal)
  const sideOffset = f32x4.splat(view.sideOffset)
  const depthOffset = f32x4.splat(view.depthOffset)
  const columnCentre = f32x4.splat(shape === SMALL_ARC ? column : view.columnCentre)
  const sines = f32x4.splat(sine)
  const cosines = f32x4.splat(cosine)
  const columns = f32x4.splat(<f32>job.columns)
  const lastFoot = f32x4.splat(<f32>(job.columns - 4))
  const dx = f32x4.splat(job.dx)
  const dy = f32x4.splat(job.dy)
  const needsHeights = job.mode === CONE || job.mode === THIN
  let mostTaps = i32x4.splat(0)
  let allWhole = i32x4.splat(-1)

  // V8 lifts constants only out of a loop that tests at its end.
  let point = scratch
  do {
    const x = v128.load(point, POINT_X)
    const y = v128.load(point, POINT_Y)
    const side = multiplyAdd(acrossX, x, multiplyAdd(acrossY, y, sideOffset))
    const trueDepth = multiplyAdd(aheadX, x, multiplyAdd(aheadY, y, depthOffset))
    const inFront = f32x4.ge(trueDepth, f32x4.splat(0.001))
    const depth = f32x4.pmax(trueDepth, f32x4.splat(0.001))
    let nearness: v128
    let bearing: v128
    if (shape === SMALL_ARC) {
      const inverseAlong = f32x4.div(one, multiplyAdd(sines, side, f32x4.mul(cosines, trueDepth)))
      const tangent = f32x4.mul(f32x4.sub(f32x4.mul(cosines, side), f32x4.mul(sines, trueDepth)), inverseAlong)
      const square = f32x4.mul(tangent, tangent)
      nearness = foreshortened(inverseAlong, square)
      bearing = smallAngle(tangent, square)
    } else {
      const distance = shape === ARC ? f32x4.sqrt(multiplyAdd(side, side, f32x4.mul(depth, depth))) : depth
      nearness = f32x4.div(one, distance)
      bearing = shape === ARC ? arcTangent(side, depth, distance) : f32x4.mul(side, nearness)
    }
    const u = multiplyAdd(focal, bearing, columnCentre)
    const inverseSquare = v128.and(f32x4.mul(nearness, nearness), inFront)
    if (needsHeights) {
      const rowFocal = f32x4.splat(view.rowFocal)
      const forRows =
        interpolate && view.rowTurn !== 0 ? turnedNearness(view, side, trueDepth, shape !== FLAT) : nearness
      v128.store(point, job.stacked ? rowFocal : f32x4.mul(rowFocal, forRows), ROWS_PER_MM)
    }

    let first: v128
    let taps: v128
    if (interpolate) {
      first = clampLanes(f32x4.floor(u), zero, f32x4.splat(<f32>max(job.columns - 2, 0)))
      const offset = f32x4.sub(u, first)
      const left = f32x4.pmax(f32x4.sub(one, f32x4.abs(offset)), zero)
      const right = job.columns > 1 ? f32x4.pmax(f32x4.sub(one, f32x4.abs(f32x4.sub(offset, one))), zero) : zero
      v128.store(point, f32x4.mul(left, inverseSquare), WEIGHTS)
      v128.store(point, f32x4.mul(right, inverseSquare), WEIGHTS + LIST)
      taps = v128.and(i32x4.splat(min(job.columns, 2)), f32x4.gt(f32x4.add(left, right), zero))
    } else {
      const scale = f32x4.mul(focal, inverseSquare)
      const ux = f32x4.mul(scale, f32x4.sub(f32x4.mul(acrossX, depth), f32x4.mul(aheadX, side)))
      const uy = f32x4.mul(scale, f32x4.sub(f32x4.mul(acrossY, depth), f32x4.mul(aheadY, side)))
      const boxX = f32x4.mul(f32x4.abs(ux), dx)
      const boxY = f32x4.mul(f32x4.abs(uy), dy)
      const narrow = f32x4.pmax(f32x4.pmin(boxX, boxY), f32x4.splat(1e-9))
      const wide = f32x4.pmax(f32x4.pmax(boxX, boxY), narrow)
      const area = f32x4.mul(f32x4.sqrt(multiplyAdd(ux, ux, f32x4.mul(uy, uy))), f32x4.mul(dx, dy))
      // In these coordinates column c runs from c to c + 1.
      const base = f32x4.add(wide, narrow)
      const foot = f32x4.sub(f32x4.add(u, half), f32x4.mul(base, half))
      const end = f32x4.ceil(f32x4.add(foot, base))
      first = clampLanes(f32x4.floor(foot), zero, columns)
      taps = wholeLanes(f32x4.sub(clampLanes(end, first, columns), first))
      allWhole = v128.and(allWhole, v128.and(f32x4.ge(foot, zero), f32x4.le(foot, lastFoot)))
      v128.store(point, f32x4.sub(first, foot), LEFT_REACH)
      v128.store(point, wide, WIDE_BOX)
      v128.store(point, narrow, NARROW_BOX)
      v128.store(point, f32x4.div(area, wide), AMPLITUDE)
    }
    taps = v128.and(taps, inFront)
    v128.store(point, wholeLanes(first), FIRST_COLUMN)
    v128.store(point, taps, TAP_COUNT)
    mostTaps = i32x4.max_s(mostTaps, taps)
    point += 16
  } while (point < scratch + bytes(count))
  clipped = job.columns < 2 || !i32x4.all_true(allWhole)
  return largestLane(mostTaps)
}

/** One over the points' distance from the source, were it `rowTurn` further round the axis. */
// @inline
function turnedNearness(view: View, side: v128, depth: v128, arc: bool): v128 {
  const turn = view.rowTurn
  const sine = f32x4.splat(turn * (1 - (turn * turn) / 6))
  const fall = f32x4.splat(turn * turn * -0.5)
  const across = f32x4.sub(side, f32x4.splat(view.sideOffset))
  const ahead = f32x4.sub(depth, f32x4.splat(view.depthOffset))
  const moved = f32x4.sub(multiplyAdd(ahead, fall, depth), f32x4.mul(across, sine))
  const turned = f32x4.pmax(moved, f32x4.splat(0.001))
  if (!arc) return f32x4.div(f32x4.splat(1), turned)
  const aside = multiplyAdd(ahead, sine, multiplyAdd(across, fall, side))
  return f32x4.div(f32x4.splat(1), f32x4.sqrt(multiplyAdd(aside, aside, f32x4.mul(turned, turned))))
}

/** The area of a trapezoid of height 1, from its left foot to `reach`. */
// @inline
function areaUpTo(reach: v128, wide: v128, narrow: v128, halfSlope: v128): v128 {
  const zero = f32x4.splat(0)
  const rise = clampLanes(reach, zero, narrow)
  const fall = clampLanes(f32x4.sub(reach, wide), zero, narrow)
  const level = clampLanes(f32x4.sub(reach, narrow), zero, wide)
  return multiplyAdd(f32x4.mul(f32x4.sub(rise, fall), f32x4.add(rise, fall)), halfSlope, level)
}

/** Weights past a point's own columns are 0, up to a multiple of four taps. */
function weighTrapezoids(scratch: usize, count: i32, taps: i32): void {
  const one = f32x4.splat(1)
  const weighed = <usize>taps * LIST
  const padded = <usize>roundUp(taps) * LIST
  for (let point = scratch; point < scratch + bytes(count); point += 16) {
    const wide = v128.load(point, WIDE_BOX)
    const narrow = v128.load(point, NARROW_BOX)
    const amplitude = v128.load(point, AMPLITUDE)
    const halfSlope = f32x4.div(f32x4.splat(0.5), narrow)
    let reach = v128.load(point, LEFT_REACH)
    const farthest = f32x4.add(reach, f32x4.convert_i32x4_s(v128.load(point, TAP_COUNT)))
    let before = areaUpTo(reach, wide, narrow, halfSlope)
    for (let tap: usize = 0; tap < weighed; tap += LIST) {
      reach = f32x4.pmin(f32x4.add(reach, one), farthest)
      const after = areaUpTo(reach, wide, narrow, halfSlope)
      v128.store(point + tap, f32x4.mul(f32x4.abs(f32x4.sub(after, before)), amplitude), WEIGHTS)
      before = after
    }
    for (let tap = weighed; tap < padded; tap += LIST) v128.store(point + tap, f32x4.splat(0), WEIGHTS)
  }
}

/** The usual case, of narrow footprints wholly on the detector: only the edges between their columns need an area. */
// @inline
function weighWhole(scratch: usize, count: i32, taps: i32): void {
  const one = f32x4.splat(1)
  const end = scratch + bytes(count)
  let point = scratch
  do {
    const wide = v128.load(point, WIDE_BOX)
    const narrow = v128.load(point, NARROW_BOX)
    const amplitude = v128.load(point, AMPLITUDE)
    const halfSlope = f32x4.div(f32x4.splat(0.5), narrow)
    const reach = f32x4.add(v128.load(point, LEFT_REACH), one)
    const first = areaUpTo(reach, wide, narrow, halfSlope)
    const second = areaUpTo(f32x4.add(reach, one), wide, narrow, halfSlope)
    const third = taps === 4 ? areaUpTo(f32x4.add(reach, f32x4.splat(2)), wide, narrow, halfSlope) : wide
    v128.store(point, f32x4.mul(first, amplitude), WEIGHTS)
    v128.store(point, f32x4.mul(f32x4.sub(f32x4.pmax(second, first), first), amplitude), WEIGHTS + LIST)
    v128.store(point, f32x4.mul(f32x4.sub(f32x4.pmax(third, second), second), amplitude), WEIGHTS + 2 * LIST)
    const last = taps === 4 ? f32x4.mul(f32x4.sub(f32x4.pmax(wide, third), third), amplitude) : f32x4.splat(0)
    v128.store(point, last, WEIGHTS + 3 * LIST)
    point += 16
  } while (point < end)
}
