import type { DeviceArray, DeviceTable } from '../device/array'
import type { Traced } from '../device/bind'
import { planChunks } from '../device/chunks'
import { volumeShape } from '../device/device'
import { uploadViews } from '../device/layout'
import { rayIndex } from '../formula/inputs'
import { ratioOrZero, sqrt, type Value } from '../formula/value'
import { halfWidths, isOffsetScan } from '../geometry/field-of-view'
import { pixelAtAxis, posesOf, type Geometry } from '../geometry/geometry'
import type { Grid } from '../geometry/grid'
import { planProjection, VIEW, VIEW_STRIDE, type ProjectionPlan } from '../geometry/projection-plan'
import type { Problem, Steps } from '../methods/method'
import { clamp, radians, range } from '../numbers'
import type { Channel } from '../scan/scan'
import { rampTaps, type RampFilter } from './ramp'
import { rayShares } from './redundancy'

/** Pixels in a batch of views. The volume is read once for each batch, so a batch is also never under 32 views. */
const BATCH_PIXELS = 2 ** 22

/** Detail finer than the voxels would only alias. */
export const naturalCutoff = (geometry: Geometry, { voxel }: Grid): number =>
  Math.min(pixelAtAxis(geometry)[0] / Math.min(voxel[0], voxel[1]), 1)

/** The ramp filter spreads data past an offset detector's near edge, so that side needs room. */
function marginsOf(geometry: Geometry, angles: readonly number[]): [number, number] {
  if (!isOffsetScan(geometry, angles)) return [0, 0]
  const [near, far] = halfWidths(geometry)
  return geometry.centre[0] < geometry.columns / 2 ? [Math.ceil(far - near), 0] : [0, Math.ceil(far - near)]
}

type RayWeights = { projections: DeviceArray; weights: DeviceTable; columns: number; rowCentre: number }

/** Each (view, column) has two weights: its factor, and the square of the slope that one row adds to its rays. */
function weighRay({ projections, weights, columns, rowCentre }: Traced<RayWeights>): Value {
  const entry = rayIndex.view().times(columns).plus(rayIndex.column()).times(2)
  const slope = rayIndex
    .row()
    .minus(rowCentre)
    .squared()
    .times(weights.at(entry.plus(1)))
  return projections.times(weights.at(entry)).over(sqrt(slope.plus(1)))
}

/**
 * FBP, and FDK for a cone beam, in 1/mm. For a helical scan each voxel is only normalised by the views that saw it,
 * which is good enough to start an iterative method and no more.
 */
export async function* filteredBackProjection(
  { device, scan, grid, radius }: Problem,
  { angles, lineIntegrals }: Pick<Channel, 'angles' | 'lineIntegrals'>,
  filter: RampFilter,
): Steps<DeviceArray> {
  const margins = marginsOf(scan.geometry, angles)
  const { columns, centre, rows, pixelSize, sourceToAxis, sourceToDetector, type } = scan.geometry
  const geometry: Geometry = {
    ...scan.geometry,
    columns: columns + margins[0] + margins[1],
    centre: [centre[0] + margins[0], centre[1]],
  }
  const poses = posesOf(geometry, angles)
  const share = rayShares(scan.geometry, angles)
  const curved = type !== 'parallel' && geometry.detector === 'arc'
  const taps = rampTaps(geometry.columns, filter, curved ? pixelSize[0] / sourceToDetector : 0)
  const rowWidth = rows === 1 ? 1 : Math.max(grid.voxel[2] / pixelAtAxis(geometry)[1], 1)

  function weightsOf(plan: ProjectionPlan, views: number[]): Float32Array {
    const weights = new Float32Array(2 * views.length * plan.columns)
    views.forEach((view, index) => {
      const constants = plan.views.subarray(index * VIEW_STRIDE)
      const tilt = type === 'tomosynthesis' ? radians(angles[view]) : 0
      for (let column = 0; column < plan.columns; column++) {
        const sideways = (column - constants[VIEW.columnCentre]) / constants[VIEW.columnFocal]
        const fan = type === 'parallel' ? 0 : tilt + (curved ? sideways : Math.atan(sideways))
        const sweep = type === 'parallel' ? 1 : sourceToAxis * Math.cos(fan)
        const entry = 2 * (index * plan.columns + column)
        weights[entry] = share(view, column - margins[0], fan) * sweep * constants[VIEW.columnFocal]
        weights[entry + 1] = plan.stacked ? 0 : 1 / (constants[VIEW.rowFocal] ** 2 * (curved ? 1 : 1 + sideways ** 2))
      }
    })
    return weights
  }

  const image = device.zeros(volumeShape(grid))
  using seen = geometry.feedPerView === 0 ? undefined : device.zeros(image.shape)
  const batchViews = clamp(BATCH_PIXELS / (rows * geometry.columns), 32, 96)
  for (const { first, count } of planChunks(angles.length, batchViews)) {
    const views = range(count).map((index) => first + index)
    const plan = planProjection(geometry, poses.slice(first, first + count), grid, radius)
    const projector = device.projector(plan)
    using projections = await uploadViews(device, scan.geometry, views, lineIntegrals, margins)
    using weights = device.table(weightsOf(plan, views))
    device.update(projections, weighRay, {
      projections,
      weights,
      columns: plan.columns,
      rowCentre: plan.views[VIEW.rowCentre],
    })
    device.filterColumns(projections, taps)
    projector.backFiltered(projections, rowWidth, image)
    if (seen) {
      using turns = device.filled(projections.shape, (share(0, 0, 0) * (sourceToAxis || 1) ** 2) / Math.PI)
      projector.backFiltered(turns, rowWidth, seen)
    }
    yield { done: first + count, total: angles.length, image }
  }
  return seen ? device.update(image, (x) => ratioOrZero(x.image, x.seen), { image, seen }) : image
}
