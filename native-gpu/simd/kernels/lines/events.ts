import { addTo, bytes, clampLanes, multiplyAdd, wholeLanes } from '../lanes'
import { depthOfRow, lengthScale, stretchOf } from './axial'
import { Bin, EventJob, LineJob, LineView, recordAt, Segment } from './job'

// An event has its sinogram bin's weights, on the rows that its time reaches. Four rows are weighed at a time, and a
// voxel column is read as the four slices about the line.

const EVENTS_PER_TASK = 1024

/** The kernel's entries at four places. */
// @inline
function timeShares(job: EventJob, places: v128): v128 {
  const at = clampLanes(places, f32x4.splat(0), f32x4.splat(2 * <f32>job.middleEntry))
  const entries = f32x4.floor(at)
  const addresses = i32x4.add(i32x4.shl(wholeLanes(entries), 2), i32x4.splat(<i32>job.shares))
  const near = v128.load64_lane(i32x4.extract_lane(addresses, 1), v128.load64_zero(i32x4.extract_lane(addresses, 0)), 1)
  const far = v128.load64_lane(i32x4.extract_lane(addresses, 3), v128.load64_zero(i32x4.extract_lane(addresses, 2)), 1)
  const lower = v128.shuffle<f32>(near, far, 0, 2, 4, 6)
  return multiplyAdd(f32x4.sub(at, entries), f32x4.sub(v128.shuffle<f32>(near, far, 1, 3, 5, 7), lower), lower)
}

/** Linear interpolation among four slices, at a place that all lanes hold. */
// @inline
function tent(place: v128): v128 {
  return f32x4.pmax(f32x4.sub(f32x4.splat(1), f32x4.abs(f32x4.sub(place, f32x4(0, 1, 2, 3)))), f32x4.splat(0))
}

// @inline
function sliceWeights(lower: f32, upper: f32, paired: bool): v128 {
  return paired ? f32x4.add(tent(f32x4.splat(lower)), tent(f32x4.splat(upper))) : tent(f32x4.splat(lower))
}

// @inline
function visit(address: i32, weight: f32, slices: v128, sum: v128, back: bool): v128 {
  const weights = f32x4.mul(f32x4.splat(weight), slices)
  if (!back) return multiplyAdd(weights, v128.load(address), sum)
  addTo(address, weights)
  return sum
}

/** The event's integral over some rows, or with `back` the transpose of its value. */
// @inline
function walk(
  job: EventJob,
  lines: LineJob,
  view: LineView,
  bin: Bin,
  event: i32,
  plane: i32,
  firstRow: i32,
  endRow: i32,
  back: bool,
): void {
  const segment = recordAt<Segment>(lines.segments, <i32>load<f32>(job.segmentOf + bytes(plane)))
  const stretch = stretchOf(bin, segment)
  const depth = depthOfRow(view, bin, 0)
  const middle = <f32>job.middleEntry
  const entry = middle - (stretch * depth + load<f32>(job.places + bytes(event))) * job.entriesPerMm
  const entriesPerRow = -stretch * view.depthPerRow * job.entriesPerMm
  const rowsPerEntry: f32 = 1 / entriesPerRow
  const centre = (middle - entry) * rowsPerEntry
  const reach = abs(middle * rowsPerEntry)
  const from = max(<i32>ceil(centre - reach), firstRow)
  const to = min(<i32>floor(centre + reach) + 1, endRow)
  if (from >= to) return

  const alongY = view.axis === 0
  const runs = lines.runs + (alongY ? 0 : bytes(2 * lines.ny))
  const rowBytes = i32x4.splat(4 * lines.nz * (alongY ? lines.nx : 1))
  const voxelBytes = i32x4.splat(4 * lines.nz * (alongY ? 1 : lines.nx))
  const lastVoxel = f32x4.splat(<f32>((alongY ? lines.nx : lines.ny) - 1))
  const rowCount = f32x4.splat(<f32>(alongY ? lines.ny : lines.nx))
  const slabRows = <f32>(alongY ? lines.slabRowsY : lines.slabRowsX)
  const low = view.acrossPerMm * bin.low + view.across
  const high = view.acrossPerMm * bin.high + view.across
  const level = (<f32>lines.nz - segment.planes * segment.step) * 0.5 + (<f32>plane - segment.firstPlane) * segment.step
  const paired = segment.step === 2
  const zero = f32x4.splat(0)
  const one = f32x4.splat(1)
  const top = f32x4.splat(<f32>(lines.nz - 1))
  const value = lines.sinogram + bytes(event)
  const scale = f32x4.mul(lengthScale(view, bin, segment), back ? v128.load32_splat(value) : one)
  let sum = zero

  for (let row = from; row < to; row += 4) {
    const wanted = i32x4.add(i32x4.splat(row), i32x4(0, 1, 2, 3))
    const wholeRows = i32x4.min_s(wanted, i32x4.splat(to - 1))
    const rows = f32x4.convert_i32x4_s(wholeRows)
    const near = v128.load(runs + bytes(2 * row))
    const far = v128.load(runs + bytes(2 * row), 16)
    const first = v128.shuffle<f32>(near, far, 0, 2, 4, 6)
    const last = v128.shuffle<f32>(near, far, 1, 3, 5, 7)
    const drift = f32x4.mul(rows, f32x4.splat(view.acrossPerRow))
    let left = clampLanes(f32x4.add(drift, f32x4.splat(min(low, high))), first, last)
    let right = clampLanes(f32x4.add(drift, f32x4.splat(max(low, high))), first, last)
    right = v128.bitselect(right, left, i32x4.eq(wanted, wholeRows))
    if (!v128.any_true(f32x4.lt(left, right))) continue

    const slabs = f32x4.floor(f32x4.mul(f32x4.add(rows, f32x4.splat(view.phase + 0.5)), f32x4.splat(1 / slabRows)))
    const start = multiplyAdd(slabs, f32x4.splat(slabRows), f32x4.splat(-view.phase))
    const end = f32x4.pmin(f32x4.add(start, f32x4.splat(slabRows)), rowCount)
    const slabMiddle = f32x4.mul(f32x4.sub(f32x4.add(f32x4.pmax(start, zero), end), one), f32x4.splat(0.5))
    const depths = multiplyAdd(slabMiddle, f32x4.splat(view.depthPerRow), f32x4.splat(depth))
    const along = clampLanes(f32x4.mul(depths, f32x4.splat(bin.perHalfChord)), f32x4.neg(one), one)
    const height = multiplyAdd(along, f32x4.splat(segment.difference), f32x4.splat(level))
    const base = clampLanes(f32x4.floor(height), zero, f32x4.splat(<f32>max(lines.nz - 4, 0)))
    const lower = f32x4.sub(clampLanes(height, zero, top), base)
    const upper = f32x4.sub(clampLanes(f32x4.add(height, one), zero, top), base)
    const a = sliceWeights(f32x4.extract_lane(lower, 0), f32x4.extract_lane(upper, 0), paired)
    const b = sliceWeights(f32x4.extract_lane(lower, 1), f32x4.extract_lane(upper, 1), paired)
    const c = sliceWeights(f32x4.extract_lane(lower, 2), f32x4.extract_lane(upper, 2), paired)
    const d = sliceWeights(f32x4.extract_lane(lower, 3), f32x4.extract_lane(upper, 3), paired)

    const shares = f32x4.mul(timeShares(job, multiplyAdd(rows, f32x4.splat(entriesPerRow), f32x4.splat(entry))), scale)
    const origins = i32x4.add(
      i32x4.add(i32x4.splat(<i32>lines.volume), i32x4.mul(wholeRows, rowBytes)),
      i32x4.shl(wholeLanes(base), 2),
    )
    let edge = f32x4.floor(left)
    do {
      const at = i32x4.add(origins, i32x4.mul(wholeLanes(f32x4.pmin(edge, lastVoxel)), voxelBytes))
      edge = f32x4.add(edge, one)
      const weights = f32x4.mul(f32x4.pmax(f32x4.sub(f32x4.pmin(edge, right), left), zero), shares)
      let part = visit(i32x4.extract_lane(at, 0), f32x4.extract_lane(weights, 0), a, zero, back)
      part = visit(i32x4.extract_lane(at, 1), f32x4.extract_lane(weights, 1), b, part, back)
      part = visit(i32x4.extract_lane(at, 2), f32x4.extract_lane(weights, 2), c, part, back)
      part = visit(i32x4.extract_lane(at, 3), f32x4.extract_lane(weights, 3), d, part, back)
      sum = f32x4.add(sum, part)
      left = edge
    } while (v128.any_true(f32x4.lt(left, right)))
  }
  if (back) return
  sum = f32x4.add(sum, v128.shuffle<f32>(sum, sum, 2, 3, 0, 1))
  store<f32>(value, load<f32>(value) + f32x4.extract_lane(sum, 0) + f32x4.extract_lane(sum, 1))
}

// @inline
function walkAll(job: EventJob, first: i32, end: i32, firstRow: i32, endRow: i32, back: bool): void {
  const lines = job.lines
  let lineStart = -lines.planeCount
  let view = recordAt<LineView>(lines.views, 0)
  let bin = recordAt<Bin>(lines.bins, 0)
  for (let event = first; event < end; event++) {
    const place = load<i32>(job.bins + bytes(event))
    if (<u32>(place - lineStart) >= <u32>lines.planeCount) {
      const line = place / lines.planeCount
      lineStart = line * lines.planeCount
      view = recordAt<LineView>(lines.views, line / lines.binCount)
      bin = recordAt<Bin>(lines.bins, line % lines.binCount)
    }
    if (back && <i32>view.axis !== lines.axis) continue
    const rows = view.axis === 0 ? lines.ny : lines.nx
    walk(job, lines, view, bin, event, place - lineStart, firstRow, min(endRow, rows), back)
  }
}

/** A task is a run of events. */
export function forwardEvents(job: EventJob, task: i32): void {
  walkAll(job, task * EVENTS_PER_TASK, min((task + 1) * EVENTS_PER_TASK, job.count), 0, i32.MAX_VALUE, false)
}

/** A task is a strip of rows, for the events of one axis. */
export function backEvents(job: EventJob, task: i32): void {
  const rows = job.lines.rowsPerTask
  walkAll(job, 0, job.count, task * rows, (task + 1) * rows, true)
}
