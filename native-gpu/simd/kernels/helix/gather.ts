import { addRun, bytes, clampLanes, multiplyAdd, roundUp, wholeLanes } from '../lanes'
import { HelixJob } from './job'

// The second step: each column of voxels takes its slices from the four nearest columns of each direction's table.

const EDGE = 32

/** A thread's scratch memory holds the sums, and then for each four directions their addresses and four weights. */
const GROUP: usize = 80

export function gatherLayers(job: HelixJob, tile: i32, thread: i32): void {
  const along = (job.nx + EDGE - 1) / EDGE
  const left = (tile % along) * EDGE
  const top = (tile / along) * EDGE
  const run = bytes(roundUp(job.slices))
  const sums = job.scratch + <usize>thread * job.scratchBytes
  const corners = sums + run
  const layer = run * <usize>job.tableColumns
  const count = <usize>job.directions
  for (let j = top; j < min(top + EDGE, job.ny); j++) {
    const y = job.centreY + (<f32>j - 0.5 * <f32>job.ny + 0.5) * job.dy
    for (let i = left; i < min(left + EDGE, job.nx); i++) {
      const x = job.centreX + (<f32>i - 0.5 * <f32>job.nx + 0.5) * job.dx
      if (x * x + y * y > job.radius * job.radius) continue
      findCorners(job, x, y, corners)
      for (let at: usize = 0; at < run; at += 16) v128.store(sums + at, f32x4.splat(0))
      for (let direction: usize = 0; direction < count; direction++)
        addDirection(corners + (direction >> 2) * GROUP + ((direction & 3) << 2), sums, run, layer)
      addRun(job.volume + bytes(j * job.nx + i) * <usize>job.nz, sums, job.slices)
    }
  }
}

// @inline
function findCorners(job: HelixJob, x: f32, y: f32, corners: usize): void {
  const zero = f32x4.splat(0)
  const one = f32x4.splat(1)
  const columns = f32x4.splat(<f32>job.tableColumns)
  const layers = f32x4.splat(<f32>job.layers)
  const run = i32x4.splat(<i32>bytes(roundUp(job.slices)))
  const next = job.listBytes
  let directions = f32x4(0, 1, 2, 3)
  for (let list = job.lists; list < job.lists + bytes(job.directions); list += 16, corners += GROUP) {
    const acrossX = v128.load(list)
    const acrossY = v128.load(list + next)
    const side = multiplyAdd(acrossX, f32x4.splat(x), f32x4.mul(acrossY, f32x4.splat(y)))
    const depth = multiplyAdd(acrossX, f32x4.splat(y), f32x4.mul(acrossY, f32x4.splat(-x)))
    const axis = f32x4.sub(f32x4.splat(0.5 * <f32>(job.columns - 1)), v128.load(list + 2 * next))
    const u = multiplyAdd(side, f32x4.splat(1 / job.columnSpacing), axis)
    const v = multiplyAdd(
      depth,
      f32x4.splat(1 / job.layerSpacing),
      f32x4.sub(f32x4.splat(-0.5), v128.load(list + 3 * next)),
    )
    const column = clampLanes(f32x4.floor(u), zero, f32x4.sub(columns, f32x4.splat(2)))
    const layer = clampLanes(f32x4.floor(v), zero, f32x4.sub(layers, f32x4.splat(2)))
    const line = wholeLanes(multiplyAdd(multiplyAdd(directions, layers, layer), columns, column))
    v128.store(corners, i32x4.add(i32x4.mul(line, run), i32x4.splat(<i32>job.table)))
    const right = f32x4.sub(u, column)
    const far = f32x4.sub(v, layer)
    v128.store(corners, f32x4.mul(f32x4.sub(one, right), f32x4.sub(one, far)), 16)
    v128.store(corners, f32x4.mul(right, f32x4.sub(one, far)), 32)
    v128.store(corners, f32x4.mul(f32x4.sub(one, right), far), 48)
    v128.store(corners, f32x4.mul(right, far), 64)
    directions = f32x4.add(directions, f32x4.splat(4))
  }
}

// @inline
function blend(a: v128, b: v128, c: v128, d: v128, p: v128, q: v128, r: v128, s: v128, sum: v128): v128 {
  return f32x4.add(sum, f32x4.add(multiplyAdd(a, p, f32x4.mul(b, q)), multiplyAdd(c, r, f32x4.mul(d, s))))
}

/** The sums stay in memory: kept in registers, V8 would load everything first and spill it. */
// @inline
function addDirection(entry: usize, sums: usize, run: usize, layer: usize): void {
  const a = v128.load32_splat(entry, 16)
  const b = v128.load32_splat(entry, 32)
  const c = v128.load32_splat(entry, 48)
  const d = v128.load32_splat(entry, 64)
  const end = sums + run
  let p = load<usize>(entry)
  for (; sums + 64 <= end; sums += 64, p += 64) {
    const q = p + run
    const r = p + layer
    const s = r + run
    v128.store(sums, blend(a, b, c, d, v128.load(p), v128.load(q), v128.load(r), v128.load(s), v128.load(sums)))
    v128.store(
      sums,
      blend(a, b, c, d, v128.load(p, 16), v128.load(q, 16), v128.load(r, 16), v128.load(s, 16), v128.load(sums, 16)),
      16,
    )
    v128.store(
      sums,
      blend(a, b, c, d, v128.load(p, 32), v128.load(q, 32), v128.load(r, 32), v128.load(s, 32), v128.load(sums, 32)),
      32,
    )
    v128.store(
      sums,
      blend(a, b, c, d, v128.load(p, 48), v128.load(q, 48), v128.load(r, 48), v128.load(s, 48), v128.load(sums, 48)),
      48,
    )
  }
  for (; sums < end; sums += 16, p += 16) {
    const r = p + layer
    v128.store(
      sums,
      blend(a, b, c, d, v128.load(p), v128.load(p + run), v128.load(r), v128.load(r + run), v128.load(sums)),
    )
  }
}
