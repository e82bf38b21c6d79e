import { clamp, extremes, range } from '../../base/numbers'
import type { Problem, Steps } from '../../data/problem'
import type { Projections } from '../../data/scan/scan'
import type { DeviceArray } from '../../device/array'
import { planChunks } from '../../device/chunks'
import { volumeShape } from '../../device/device'
import { downloadVolume, uploadVolume } from '../../device/layout'
import { divergence, heightsSeen, reachOf } from '../../geometry/field-of-view'
import { pixelAtAxis, posesOf, type Geometry, type Pose } from '../../geometry/geometry'
import { firstVoxel, slicesOf, voxelCount, type Grid } from '../../geometry/grid'
import { add as plus } from '../../geometry/vector'
import { viewFilter } from './filter-views'
import { helixWindows } from './helical-redundancy'
import type { RampFilter } from './ramp'
import type { RedundancyWeights } from './redundancy'

// A thin slab of a helical scan is an FDK scan of its own: a stretch of the helix, whose rays share each line as in a
// short scan. The shares differ from slab to slab and go before the filter, so each slab filters the rows that it meets.

/** Slabs in the height of the detector. */
const SLABS = 8

/** The first and last row, perhaps beyond the detector, that a slab falls on in one view. */
function rowsOf(geometry: Geometry, { source, detector }: Pose, slab: Grid, radius: number): [number, number] {
  const level = geometry.centre[1] + (detector[2] - source[2]) / geometry.pixelSize[1]
  const faces = [-1, 1].map((side) => slab.centre[2] + (side * slab.size[2] * slab.voxel[2]) / 2 - source[2])
  const pitch = pixelAtAxis(geometry)[1]
  const [low, high] = extremes(
    divergence(geometry, radius).flatMap((factor) => faces.map((z) => level - z / factor / pitch)),
  )
  return [Math.floor(low) - 1, Math.ceil(high) + 1]
}

/** The outermost rows stand in for those beyond, whose rays count for little. */
function bandFrom(values: Float32Array, { rows, columns }: Geometry, first: number, count: number): Float32Array {
  const band = new Float32Array(count * columns)
  for (let row = 0; row < count; row++) {
    const from = clamp(first + row, 0, rows - 1) * columns
    band.set(values.subarray(from, from + columns), row * columns)
  }
  return band
}

/** The slabs in a part of a grid. They are those of the whole, so that it does not matter how that is divided. */
function slabsOf(geometry: Geometry, angles: readonly number[], part: Grid, grid = part) {
  const offset = Math.round((firstVoxel(part)[2] - firstVoxel(grid)[2]) / grid.voxel[2])
  const windowAt = helixWindows(geometry, angles, grid.voxel[2])
  const [low, high] = heightsSeen(geometry, angles.length, [0, geometry.rows - 1], 0)
  const heightOf = (slice: number) => firstVoxel(grid)[2] + slice * grid.voxel[2]
  const seen = range(grid.size[2]).filter(
    (slice) => Math.abs(2 * heightOf(slice) - low - high) < high - low + grid.voxel[2],
  )
  const thickness = Math.max(Math.round((geometry.rows * pixelAtAxis(geometry)[1]) / SLABS / grid.voxel[2]), 1)
  return (seen.length > 0 ? planChunks(seen.length, thickness) : [])
    .flatMap(({ first, count }) => {
      const from = Math.max(seen[first] - offset, 0)
      const kept = Math.min(seen[first] + count - offset, part.size[2]) - from
      if (kept <= 0) return []
      const window = windowAt(heightOf(seen[first] + (count - 1) / 2))
      return { firstSlice: from, grid: slicesOf(part, from, kept), window }
    })
    .filter(({ window }) => window.first >= 0)
}

/**
 * Helical FDK: the formula of `filteredBackProjection` for each slab, with the weights of `helixWindows`. Each view is
 * read once, and only the slabs that it reaches are on the device.
 */
export async function* helicalBackProjection(
  problem: Problem,
  { angles, lineIntegrals }: Projections,
  filter: RampFilter,
): Steps<DeviceArray> {
  const { device, scan, grid } = problem
  const { geometry } = scan
  const poses = posesOf(geometry, angles)
  const radius = Math.min(problem.radius, reachOf(grid))
  const { add, batchViews } = viewFilter(problem, angles, filter)
  const slabs = slabsOf(geometry, angles, grid, problem.partOf)
  const open = new Map<(typeof slabs)[number], { image: DeviceArray; share: RedundancyWeights }>()
  const values = new Float32Array(voxelCount(grid))

  for (const { first, count } of planChunks(angles.length, batchViews)) {
    const read = new Map<number, Float32Array>()
    for (const slab of slabs.filter(({ window }) => window.first < first + count && window.last >= first)) {
      const from = Math.max(first, slab.window.first)
      const views = range(Math.min(first + count, slab.window.last + 1) - from).map((index) => from + index)
      for (const view of views) if (!read.has(view)) read.set(view, await lineIntegrals(view))
      if (!open.has(slab)) open.set(slab, { image: device.zeros(volumeShape(slab.grid)), share: slab.window.shares() })
      const { image, share } = open.get(slab)!
      const bands = views.map((view) => rowsOf(geometry, poses[view], slab.grid, radius))
      const rows = Math.max(...bands.map(([top, bottom]) => bottom - top + 1))
      await add({
        ...{ views, rows, share, image, grid: slab.grid },
        poses: views.map((view, index) => ({
          ...poses[view],
          detector: plus(poses[view].detector, [0, 0, -bands[index][0] * geometry.pixelSize[1]]),
        })),
        read: (view) => bandFrom(read.get(view)!, geometry, bands[view - from][0], rows),
      })
      if (slab.window.last >= first + count) continue
      values.set(await downloadVolume(image), slab.firstSlice * grid.size[0] * grid.size[1])
      image[Symbol.dispose]()
      open.delete(slab)
    }
    yield { done: first + count, total: angles.length }
  }
  return uploadVolume(device, grid, values)
}
