import { addTo, bytes, clampLanes, highHalves, lowHalves, multiplyAdd, roundUp, wholeLanes, zipLow } from '../lanes'
import { Fan, HelixJob } from './job'

// The first step of a helix's back projection: the weighted mean of a direction's passes, for each layer, column and slice.

/** Columns in a task. */
const COLUMNS = 32
/** The reach of the first pass downwards, and of the last upwards. */
const ENDLESS: f32 = 1e9

/** Where a pass meets a layer. A thread's scratch memory holds the sums of weights, and then one of these for each pass. */
@unmanaged
class Window {
  middle: f32
  half: f32
  rowHeight: f32
  trust: f32
  below: f32
  above: f32
  /** Its column of the view, or 0. */
  line: usize
  unused: i32
}

export function fillLayers(job: HelixJob, task: i32, thread: i32): void {
  const along = (job.tableColumns + COLUMNS - 1) / COLUMNS
  const direction = task / along
  const firstColumn = <i32>load<f32>(job.lists + 2 * job.listBytes + bytes(direction))
  const firstLayer = load<f32>(job.lists + 3 * job.listBytes + bytes(direction))
  const run = bytes(roundUp(job.slices))
  const totals = job.scratch + <usize>thread * job.scratchBytes
  const first = (task % along) * COLUMNS
  for (let layer = 0; layer < job.layers; layer++) {
    const depth = (firstLayer + <f32>layer + 0.5) * job.layerSpacing
    const nearest = max<f32>(abs(depth) - 1.01 * job.layerSpacing, 0)
    for (let index = first; index < min(first + COLUMNS, job.tableColumns); index++) {
      const column = firstColumn + index
      const offset = (abs(<f32>column - 0.5 * <f32>(job.columns - 1)) - 1.01) * job.columnSpacing
      if (offset > 0 && offset * offset + nearest * nearest > job.radius * job.radius) continue
      const sums = job.table + <usize>((direction * job.layers + layer) * job.tableColumns + index) * run
      for (let at: usize = 0; at < run; at += 16) {
        v128.store(sums + at, f32x4.splat(0))
        v128.store(totals + at, f32x4.splat(1e-30))
      }
      if (column < 0 || column >= job.columns) continue
      const end = findWindows(job, direction, column, depth, totals + run)
      for (let window = totals + run; window < end; window += offsetof<Window>())
        addPass(job, changetype<Window>(window), sums, totals)
      for (let at: usize = 0; at < run; at += 16)
        v128.store(sums + at, f32x4.div(v128.load(sums + at), v128.load(totals + at)))
    }
  }
}

// @inline
function greater(a: f32, b: f32): f32 {
  return a > b ? a : b
}

/** Lists the passes from `start` on, and gives the end of the list. */
// @inline
function findWindows(job: HelixJob, direction: i32, column: i32, depth: f32, start: usize): usize {
  const rows = <f32>job.rows
  let end = start
  for (let entry = direction * job.passes; entry < (direction + 1) * job.passes; entry++) {
    const trust = load<f32>(job.trust + bytes(entry))
    if (trust === 0) continue
    const fan = changetype<Fan>(job.fans + <usize>(entry * job.columns + column) * offsetof<Fan>())
    const view = load<i32>(job.views + bytes(entry))
    const window = changetype<Window>(end)
    const rowHeight = greater(fan.rowHeight + fan.widening * depth, 0.02 * fan.rowHeight)
    const middle = fan.sourceZ + (0.5 * (rows - 1) - fan.rowCentre) * rowHeight
    const half = greater(rows * rowHeight, job.dz) * 0.5
    window.middle = middle
    window.half = half
    window.rowHeight = rowHeight
    window.trust = trust
    window.below = ENDLESS
    window.above = ENDLESS
    window.line = view < 0 ? 0 : job.projections + bytes(view * job.columns + column) * <usize>job.rows
    if (end > start) {
      const before = changetype<Window>(end - offsetof<Window>())
      const gap = middle - before.middle
      const overlap = greater(job.minOverlap * gap, gap < job.dz ? gap : job.dz)
      const stretch = greater((gap + overlap) / (half + before.half), 1)
      before.above = stretch * before.half
      window.below = stretch * half
    }
    end += offsetof<Window>()
  }
  return end
}

// @inline
function addPass(job: HelixJob, window: Window, sums: usize, totals: usize): void {
  const zero = f32x4.splat(0)
  const one = f32x4.splat(1)
  // Heights count from the window's middle.
  const firstZ = job.firstZ - window.middle
  const low = (-window.below - firstZ) / job.dz
  const high = (window.above - firstZ) / job.dz
  const count = <f32>job.slices
  if (!(high > 0 && low < count - 1)) return
  const from = low > 0 ? (<i32>low + 1) & ~3 : 0
  const end = bytes(high < count - 1 ? <i32>high + 1 : job.slices)

  const level = f32x4.splat(1 / job.taper)
  const rise = f32x4.splat(1 / (job.taper * window.below))
  const fall = f32x4.splat(-1 / (job.taper * window.above))
  const triple = f32x4.splat(3 * window.trust)
  const twice = f32x4.splat(-2 * window.trust)
  const rowsPerMm = f32x4.splat(1 / window.rowHeight)
  const middleRow = f32x4.splat(0.5 * <f32>(job.rows - 1))
  const lastRow = f32x4.splat(<f32>(job.rows - 1))
  const stride = f32x4.splat(4 * job.dz)
  const line = window.line
  let z = multiplyAdd(f32x4.add(f32x4.splat(<f32>from), f32x4(0, 1, 2, 3)), f32x4.splat(job.dz), f32x4.splat(firstZ))
  let at = bytes(from)
  do {
    const inside = clampLanes(f32x4.add(f32x4.pmin(f32x4.mul(z, rise), f32x4.mul(z, fall)), level), zero, one)
    const weight = f32x4.mul(f32x4.mul(inside, inside), multiplyAdd(inside, twice, triple))
    addTo(totals + at, weight)
    if (line) {
      const row = clampLanes(multiplyAdd(z, rowsPerMm, middleRow), zero, lastRow)
      const whole = f32x4.floor(row)
      const offsets = i32x4.shl(wholeLanes(whole), 2)
      const p = v128.load64_zero(line + <usize>i32x4.extract_lane(offsets, 0))
      const q = v128.load64_zero(line + <usize>i32x4.extract_lane(offsets, 1))
      const r = v128.load64_zero(line + <usize>i32x4.extract_lane(offsets, 2))
      const s = v128.load64_zero(line + <usize>i32x4.extract_lane(offsets, 3))
      const lower = lowHalves(zipLow(p, q), zipLow(r, s))
      const upper = highHalves(zipLow(p, q), zipLow(r, s))
      addTo(sums + at, f32x4.mul(weight, multiplyAdd(f32x4.sub(upper, lower), f32x4.sub(row, whole), lower)))
    }
    z = f32x4.add(z, stride)
    at += 16
  } while (at < end)
}
