import { clamp, radians } from '../../base/numbers'
import { handBack } from '../../base/spare-memory'
import type { Problem } from '../../data/problem'
import { extendRows, extensionWidth } from '../../data/scan/truncation'
import type { DeviceArray, DeviceTable } from '../../device/array'
import type { Traced } from '../../device/bind'
import { rayIndex } from '../../device/formula/inputs'
import { sqrt, type Value } from '../../device/formula/value'
import { uploadViews } from '../../device/layout'
import { halfWidths, isOffsetScan } from '../../geometry/field-of-view'
import { pixelAtAxis, type Geometry, type Pose } from '../../geometry/geometry'
import { planProjection, VIEW, viewsAt, type ProjectionPlan } from '../../geometry/projection-plan'
import { rampTaps, type RampFilter } from './ramp'
import type { RedundancyWeights } from './redundancy'

/** Pixels in a batch of views. The volume is read once for each batch, so a batch is also never under 32 views. */
const BATCH_PIXELS = 2 ** 22

/** Columns added on each side: room for what the ramp spreads past an offset detector, or for a cut-off object. */
function marginsOf({ scan: { geometry }, truncated }: Problem, angles: readonly number[]): [number, number] {
  const extension = truncated ? extensionWidth(geometry) : 0
  if (!isOffsetScan(geometry, angles)) return [extension, extension]
  const [near, far] = halfWidths(geometry)
  const room = Math.ceil(far - near)
  return geometry.centre[0] < geometry.columns / 2 ? [room, extension] : [extension, room]
}

type RayWeights = { projections: DeviceArray; weights: DeviceTable; columns: number }

/** Each (view, column) has its factor, the square of the slope that one row adds to its rays, and the level row. */
function weighRay({ projections, weights, columns }: Traced<RayWeights>): Value {
  const entry = rayIndex.view().times(columns).plus(rayIndex.column()).times(3)
  const slope = rayIndex
    .row()
    .minus(weights.at(entry.plus(2)))
    .squared()
    .times(weights.at(entry.plus(1)))
  return projections.times(weights.at(entry)).over(sqrt(slope.plus(1)))
}

/** Some views, and what they add to. */
export interface ViewBatch {
  readonly views: readonly number[]
  /** One for each of `views`. */
  readonly poses: readonly Pose[]
  /** For each of the scan's views, its plan's `rowTurn`. */
  readonly turns?: readonly number[]
  /** A new array, as a Channel gives. */
  read(view: number): Promise<Float32Array> | Float32Array
  readonly share: RedundancyWeights
  readonly image: DeviceArray
}

/** The three steps of FBP for a batch of views: weigh, filter, and project back. */
export function viewFilter(problem: Problem, angles: readonly number[], filter: RampFilter) {
  const { device, scan, grid, radius, truncated } = problem
  const { columns, rows, centre, pixelSize, sourceToAxis, sourceToDetector, type } = scan.geometry
  const margins = marginsOf(problem, angles)
  const width = margins[0] + columns + margins[1]
  const curved = type !== 'parallel' && scan.geometry.detector === 'arc'
  const taps = rampTaps(width, filter, curved ? pixelSize[0] / sourceToDetector : 0)

  function weightsOf(plan: ProjectionPlan, { views, share }: ViewBatch): Float32Array {
    const weights = new Float32Array(3 * views.length * width)
    views.forEach((view, index) => {
      const constants = viewsAt(plan, index)
      const tilt = type === 'tomosynthesis' ? radians(angles[view]) : 0
      for (let column = 0; column < width; column++) {
        const sideways = (column - constants[VIEW.columnCentre]) / constants[VIEW.columnFocal]
        const fan = type === 'parallel' ? 0 : tilt + (curved ? sideways : Math.atan(sideways))
        const sweep = type === 'parallel' ? 1 : sourceToAxis * Math.cos(fan)
        const entry = 3 * (index * width + column)
        weights[entry] = share(view, column - margins[0], fan) * sweep * constants[VIEW.columnFocal]
        weights[entry + 1] = plan.stacked ? 0 : 1 / (constants[VIEW.rowFocal] ** 2 * (curved ? 1 : 1 + sideways ** 2))
        weights[entry + 2] = constants[VIEW.rowCentre]
      }
    })
    return weights
  }

  async function add(batch: ViewBatch): Promise<void> {
    const { views, poses, turns, read, image } = batch
    const geometry: Geometry = { ...scan.geometry, columns: width, centre: [centre[0] + margins[0], centre[1]] }
    const plan = planProjection(geometry, poses, grid, radius)
    if (turns) views.forEach((view, index) => (viewsAt(plan, index)[VIEW.rowTurn] = turns[view]))
    using projections = truncated
      ? await uploadViews(device, geometry, views, async (view) => extendRows(await read(view), scan.geometry, margins))
      : await uploadViews(device, { rows, columns }, views, read, margins, handBack)
    using weights = device.table(weightsOf(plan, batch))
    device.update(projections, weighRay, { projections, weights, columns: width })
    device.filterColumns(projections, taps)
    const rowWidth = rows === 1 ? 1 : Math.max(grid.voxel[2] / pixelAtAxis(geometry)[1], 1)
    device.projector(plan).backFiltered(projections, rowWidth, image)
  }
  return { add, batchViews: clamp(BATCH_PIXELS / (rows * width), 32, 96) }
}
