import { range, goldenPlace } from '../../../core/base/numbers'
import { seededRandom } from '../../../core/base/random'
import type { SystemOperator } from '../../../core/costs/pet/problem'
import { LineProjector, eventProjector } from '../../../core/costs/pet/system'
import type { DeviceArray } from '../../../core/device/array'
import { lengthOf } from '../../../core/device/backend'
import type { Device, Projector } from '../../../core/device/device'
import { posesOf, type Geometry } from '../../../core/geometry/geometry'
import type { Grid, Shape } from '../../../core/geometry/grid'
import type { HelixPlan } from '../../../core/geometry/helix-plan'
import { eventGeometry } from '../../../core/geometry/pet/event-plan'
import { linePlanner, scannerGrid } from '../../../core/geometry/pet/line-plan'
import { fieldRadius, segmentsOfSpan, binCount, type Scanner } from '../../../core/geometry/pet/scanner'
import type { TimeOfFlight } from '../../../core/geometry/pet/time-of-flight'
import { planProjection } from '../../../core/geometry/projection-plan'

/** An ellipsoid off the centre, with a texture that shows any element out of place. */
export function phantom(device: Device, shape: Shape): DeviceArray {
  const random = seededRandom(1)
  const values = Float32Array.from({ length: lengthOf(shape) }, (_, i) => {
    const index = [Math.floor(i / (shape[1] * shape[2])), Math.floor(i / shape[2]) % shape[1], i % shape[2]]
    const inside = Math.hypot(...index.map((at, axis) => (at + 0.5) / shape[axis] - 0.45)) < 0.4
    return Number(inside) + 0.1 + 0.5 * random()
  })
  return device.zeros(shape).write(values)
}

/** A cone beam on a flat detector, or for one slice a fan on an arc. The grid is `edge` voxels wide. */
export function ctProjector(device: Device, edge: number, slices: number, views: number): Projector {
  const [columns, fan] = [Math.round(1.25 * edge), slices === 1]
  const geometry: Geometry = {
    type: fan ? 'fan' : 'cone',
    detector: fan ? 'arc' : 'flat',
    sourceToAxis: 3 * edge,
    sourceToDetector: 5 * edge,
    columns,
    rows: slices,
    pixelSize: [1.6, 1.7],
    centre: [columns / 2 + 0.3, (slices - 1) / 2],
    startZ: 0,
    feedPerView: 0,
  }
  const grid: Grid = { size: [edge, edge, slices], voxel: [1, 0.9, 1], centre: [0.4, -0.7, 0] }
  const angles = range(views).map((view) => (360 * view) / views)
  return device.projector(planProjection(geometry, posesOf(geometry, angles), grid, 0.55 * edge))
}

/** A ring scanner with oblique lines, on a grid `edge` voxels wide. */
function ringSample(edge: number, views: number) {
  const rings = Math.max(Math.round(edge / 4), 6)
  const scanner: Scanner = {
    name: 'Sample',
    rings,
    crystals: 4 * edge,
    radius: 6 * edge,
    ringSpacing: 10,
    viewOffset: 3,
    views,
    bins: edge + 1,
    segments: segmentsOfSpan(rings, 3, 4),
  }
  return { scanner, grid: scannerGrid(scanner, [edge, edge], [8, 8]), radius: fieldRadius(scanner) }
}

export const SAMPLE_TIMING: TimeOfFlight = { resolution: 350, bins: 5, width: 250 }

export function petProjector(device: Device, edge: number, views: number, timing?: TimeOfFlight): LineProjector {
  const { scanner, grid, radius } = ringSample(edge, views)
  return new LineProjector(device, linePlanner(scanner, grid, radius, timing)(range(views)))
}

/** Events on every seventh of that scanner's bins. */
export function petEventProjector(device: Device, edge: number, views: number): SystemOperator {
  const { scanner, grid, radius } = ringSample(edge, views)
  const bins = Int32Array.from(range(Math.floor(binCount(scanner) / 7)), (event) => 7 * event)
  const places = Float32Array.from(bins, (bin) => 8 * edge * (goldenPlace(bin) - 0.5))
  return eventProjector(device, { ...eventGeometry(scanner, grid, radius, SAMPLE_TIMING, false), bins, places })
}

export const sampleTaps = (columns: number): Float32Array =>
  Float32Array.from({ length: columns }, (_, distance) => (distance === 0 ? 1 : -0.3 / distance))

/** Five directions in four passes that lie `feed` apart. The last direction lacks a pass, and one pass has no views. */
export function helixSample(grid: Grid, rows: number, feed: number): HelixPlan {
  const [directions, passes, columns] = [range(5), range(4), range(21)]
  const trustIn = (direction: number, pass: number) => (direction === 4 && pass === 3 ? 0 : 1 - 0.2 * pass)
  const fanOf = (direction: number, pass: number, column: number) => {
    const side = pass % 2 ? -1 : 1
    return [feed * (pass - 2 + direction / 5 + (side * column) / 200), 0.45 * rows, 1 - column / 300, side / 40]
  }
  const listed = (entry: (direction: number, pass: number) => number[]) =>
    Float32Array.from(directions.flatMap((direction) => passes.flatMap((pass) => entry(direction, pass))))
  return {
    ...{ grid, rows, radius: 1e9, columns: columns.length, passes: passes.length },
    slices: [0, grid.size[2]],
    spacing: [0.9, 3.7],
    directions: Float32Array.from(directions.flatMap((index) => [Math.cos(0.63 * index), Math.sin(0.63 * index)])),
    trust: listed((direction, pass) => [trustIn(direction, pass)]),
    fans: listed((direction, pass) => columns.flatMap((column) => fanOf(direction, pass, column))),
    views: listed((direction, pass) => (pass > 0 && trustIn(direction, pass) > 0 ? [direction, pass] : [])),
  }
}
