import { clamp, range } from '../../base/numbers'
import type { Problem } from '../../data/problem'
import type { Chunk } from '../../device/chunks'
import { heightsSeen, reachOf } from '../../geometry/field-of-view'
import { hasIndependentRows, pixelAtAxis, type Geometry } from '../../geometry/geometry'
import { firstVoxel } from '../../geometry/grid'
import { FAN_STRIDE, type HelixPlan } from '../../geometry/helix-plan'
import { helixReach } from './helix-reach'
import type { ParallelViews } from './parallel-views'

/** From one layer to the next, the steepest ray rises by this share of a slice. A slice widens by about 5% for it. */
const RISE = 0.75

function layerSpacing(geometry: Geometry, thickness: number, parallel: ParallelViews): number {
  // Level rays need only the two layers that enclose the field.
  if (hasIndependentRows(geometry)) return 4 * parallel.columns * parallel.spacing
  const { rows, centre, sourceToAxis } = geometry
  const pitch = pixelAtAxis(geometry)[1]
  const steepest = (Math.max(centre[1] + 0.5, rows - 0.5 - centre[1]) * pitch) / sourceToAxis
  return Math.min((RISE * Math.max(thickness, pitch)) / steepest, sourceToAxis / 16)
}

/** Gives the plan for the views that some passes have of some directions. */
export function helixPlanner({ grid, radius }: Problem, parallel: ParallelViews, angles: readonly number[]) {
  const { geometry, columns, directions, count } = parallel
  const passCount = Math.ceil(count / directions)
  const reach = helixReach(geometry, angles, grid.voxel[2], Math.min(radius, reachOf(grid))).rays
  const seen = heightsSeen(geometry, angles.length, [0, geometry.rows - 1], 0)
  const spacing = [parallel.spacing, layerSpacing(geometry, grid.voxel[2], parallel)] as const
  const sliceAt = (z: number) => (z - firstVoxel(grid)[2]) / grid.voxel[2]
  const rises = geometry.feedPerView > 0

  return (batch: Chunk, passes: Chunk): HelixPlan => {
    const heightsOf = (from: number, to: number) =>
      parallel.heightsOf(from * directions + batch.first, to * directions + batch.first + batch.count - 1)
    const [first, last] = [passes.first, passes.first + passes.count - 1]
    const [low, high] = heightsOf(first, last)
    // Every pass counts that shares a slice with these, and the next one beyond.
    const meets = (pass: number) => {
      const [bottom, top] = heightsOf(pass, pass)
      return bottom < high + 2 * reach && top > low - 2 * reach
    }
    let [from, to] = [first, last]
    while (from > 0 && meets(from)) from--
    while (to < passCount - 1 && meets(to)) to++
    const rising = range(to - from + 1).map((index) => (rises ? from + index : to - index))

    const trust = new Float32Array(batch.count * rising.length)
    const fans = new Float32Array(trust.length * columns * FAN_STRIDE)
    const views: number[] = []
    for (const direction of range(batch.count)) {
      for (let pass = from; pass <= to; pass++) {
        const view = pass * directions + batch.first + direction
        if (view >= count) break
        const entry = direction * rising.length + rising.indexOf(pass)
        trust[entry] = parallel.trustIn(view)
        parallel.writeFans(view, grid.centre[2], fans.subarray(entry * columns * FAN_STRIDE))
        if (pass >= first && pass <= last) views.push(direction, rising.indexOf(pass))
      }
    }

    // The passes at the helix's ends also stand for the slices beyond them, as far as any ray reaches.
    const ends = [first === 0, (last + 1) * directions + batch.first + batch.count > count]
    const [lowest, highest] = rises ? ends : ends.reverse()
    const bottom = Math.max(sliceAt(seen[0]) - 0.5, lowest ? -1 : sliceAt(low - reach))
    const top = Math.min(sliceAt(seen[1]) + 0.5, highest ? Infinity : sliceAt(high + reach))
    const across = range(batch.count).map((direction) => parallel.angleOf(batch.first + direction))
    return {
      ...{ grid, radius, columns, rows: geometry.rows, spacing, passes: rising.length, trust, fans },
      slices: [clamp(Math.floor(bottom) + 1, 0, grid.size[2]), clamp(Math.ceil(top), 0, grid.size[2])],
      directions: Float32Array.from(across.flatMap((angle) => [Math.cos(angle), Math.sin(angle)])),
      views: Float32Array.from(views),
    }
  }
}
