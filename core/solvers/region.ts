import { clamp as clamped, range } from '../base/numbers'
import { orderedSubsets, quickSubsetCount } from '../costs/subsets'
import type { Problem, Steps } from '../data/problem'
import { during, unwatched } from '../data/progress'
import { croppedColumns } from '../data/scan/crop'
import type { DeviceArray } from '../device/array'
import type { Projector } from '../device/device'
import { voxelIndex } from '../device/formula/inputs'
import { abs, clamp } from '../device/formula/value'
import { rayDistance, reachOf } from '../geometry/field-of-view'
import { firstVoxel } from '../geometry/grid'
import { sirt } from './sirt'
import { startImage } from './start-image'

// A small region of a large object. An overview of the whole is reconstructed on coarse voxels, the region is cut out
// of it, and the shadow of what is left is taken from the data. The fine detail that the overview lacks stays in them,
// but has no mean, and so troubles only the region's margin.

/** In the overview's voxels: the margin around the wanted grid, and the part of it over which the overview fades. */
export const REGION_MARGIN = 8
const FADE = 4

/** The share of a job that the overview takes. */
export const OVERVIEW_SHARE = 0.4
const OVERVIEW_ITERATIONS = 4
const BATCH = 96

export const overviewOf = (problem: Problem): Problem => ({
  ...problem,
  ...problem.overview!,
  overview: undefined,
  chose() {},
})

/** Empties the region in an image of the overview, in place. */
export function cutOutRegion({ device, grid: region, overview }: Problem, image: DeviceArray): DeviceArray {
  const { grid } = overview!
  const middle = [0, 1].map((axis) => (region.centre[axis] - firstVoxel(grid)[axis]) / grid.voxel[axis])
  const half = [0, 1].map((axis) => (region.size[axis] * region.voxel[axis]) / 2 / grid.voxel[axis] - 1.5)
  return device.update(
    image,
    (x) => {
      const [inX, inY] = [voxelIndex.x(), voxelIndex.y()].map((index, axis) =>
        clamp(x.half[axis].minus(abs(index.minus(x.middle[axis]))).over(FADE), 0, 1),
      )
      return x.image.minus(x.image.times(inX).times(inY))
    },
    { image, middle, half },
  )
}

/** The first column whose rays can meet the region, and how many there are. */
function columnsMeeting({ scan: { geometry }, grid }: Problem): [number, number] {
  const spare = 2 + (geometry.shifts ? geometry.columns : 0)
  const meets = range(geometry.columns).map((column) => rayDistance(geometry, column) <= reachOf(grid))
  const first = Math.max(meets.indexOf(true) - spare, 0)
  return [first, Math.min(meets.lastIndexOf(true) + spare + 1, geometry.columns) - first]
}

/** Projections of the overview, as the region's columns see them. Interpolating hides its coarse voxels. */
export interface Shadow {
  /** Indexed row, column, as a Channel gives it. */
  inView(view: number): Float32Array
  upload(views: readonly number[]): DeviceArray
}

/** `project` gives a new array for each batch of the overview's views. */
export async function shadowOf(problem: Problem, project: (projector: Projector) => DeviceArray): Promise<Shadow> {
  const { device } = problem
  const overview = overviewOf(problem)
  const { geometry, channels } = overview.scan
  const { rows } = geometry
  const [first, columns] = columnsMeeting(problem)
  const { centre, pixelSize } = problem.scan.geometry
  const places = range(columns).map((column) => {
    const place = geometry.centre[0] + ((first + column - centre[0]) * pixelSize[0]) / geometry.pixelSize[0]
    return clamped(place, 0, geometry.columns - 1 - 1e-6)
  })
  const kept: Float32Array[] = []
  const { angles } = channels[0]
  for (const { projector, views } of orderedSubsets(overview, angles, Math.ceil(angles.length / BATCH))) {
    using rays = project(projector)
    const values = await rays.read()
    const [from, to] = [Math.floor(places[0]), Math.floor(places[columns - 1]) + 2]
    views.forEach((view, index) => {
      kept[view] = values.slice((index * geometry.columns + from) * rows, (index * geometry.columns + to) * rows)
    })
  }

  function fill(target: Float32Array, view: number, start: number, [byColumn, byRow]: readonly number[]): void {
    const values = kept[view]
    for (let column = 0; column < columns; column++) {
      const left = (Math.floor(places[column]) - Math.floor(places[0])) * rows
      const share = places[column] % 1
      for (let at = left, to = start + column * byColumn; at < left + rows; at++, to += byRow)
        target[to] = values[at] + share * (values[at + rows] - values[at])
    }
  }
  return {
    inView(view) {
      const values = new Float32Array(rows * columns)
      fill(values, view, (rows - 1) * columns, [1, -columns])
      return values
    },
    upload(views) {
      const values = new Float32Array(views.length * columns * rows)
      views.forEach((view, index) => fill(values, view, index * columns * rows, [rows, 1]))
      return device.zeros([views.length, columns, rows]).write(values)
    },
  }
}

/** The region's own problem. Counts stay as measured, and the open beam is weakened, so each ray keeps its noise. */
export function inShadow(problem: Problem, { inView: shade }: Shadow): Problem {
  const scan = croppedColumns(problem.scan, ...columnsMeeting(problem))
  const [channel] = scan.channels
  async function lineIntegrals(view: number): Promise<Float32Array> {
    const [values, outside] = [await channel.lineIntegrals(view), shade(view)]
    for (let at = 0; at < values.length; at++) values[at] -= outside[at]
    return values
  }
  const channels = [{ ...channel, shade, lineIntegrals }]
  return { ...problem, scan: { ...scan, channels }, overview: undefined, truncated: false }
}

async function* withoutSurroundings(problem: Problem): Steps<Problem> {
  const overview = overviewOf(problem)
  const [channel] = overview.scan.channels
  const { image: start } = yield* during(0, 0.2, startImage(overview, channel))
  const options = { start, iterations: OVERVIEW_ITERATIONS, subsets: quickSubsetCount(overview, 12) }
  using outside = cutOutRegion(problem, yield* during(0.2, 1, sirt(overview, channel, options)))
  return inShadow(problem, await shadowOf(problem, (projector) => projector.forward(outside)))
}

/** Runs a method of one energy on a problem that has an overview. */
export async function* inRegion(problem: Problem, run: (region: Problem) => Steps): Steps {
  const region = yield* during(0, OVERVIEW_SHARE, unwatched(withoutSurroundings(problem)))
  return yield* during(OVERVIEW_SHARE, 1, run(region))
}
