import { range } from '../../base/numbers'
import type { Grid } from '../grid'
import { linePlanner, type LinePlan } from './line-plan'
import type { Scanner } from './scanner'
import { timeKernel, type TimeKernel } from './time-kernel'
import type { TimeOfFlight } from './time-of-flight'

/** All that a back end needs to project along some events' lines. A voxel has the weight that its sinogram bin gives it. */
export interface EventPlan {
  /** Of every view. */
  readonly lines: LinePlan
  readonly kernel: TimeKernel
  /** For each plane, the index of its segment. */
  readonly segmentOf: Float32Array
  /** For each event, its place in a sinogram that is indexed view, bin, plane. In rising order they are the fastest. */
  readonly bins: Int32Array
  /** For each event, the mm from its line's middle towards the first end. */
  readonly places: Float32Array
}

/** One time bin as wide as all of them. Its back projection is the sensitivity to events at any time in the window. */
export const wholeWindow = (timing: TimeOfFlight): TimeOfFlight => ({
  ...timing,
  bins: 1,
  width: timing.bins * timing.width,
})

const segmentsByPlane = ({ segments }: Scanner) =>
  Float32Array.from(segments.flatMap(({ planes }, index) => range(planes).map(() => index)))

/** The part of a plan that a scan's events share. Unless they are `binned`, their times count as they were measured. */
export function eventGeometry(
  scanner: Scanner,
  grid: Grid,
  radius: number,
  timing: TimeOfFlight,
  binned: boolean,
): Omit<EventPlan, 'bins' | 'places'> {
  return {
    lines: linePlanner(scanner, grid, radius, wholeWindow(timing))(range(scanner.views)),
    // An exact time is spread over a voxel, so that it cannot fall between two rows.
    kernel: timeKernel(timing, binned ? undefined : Math.max(grid.voxel[0], grid.voxel[1])),
    segmentOf: segmentsByPlane(scanner),
  }
}

/** Likewise for whole lines, whose places are all 0. The kernel is 1 from one end of any line to the other. */
export const untimedGeometry = (scanner: Scanner, grid: Grid, radius: number): Omit<EventPlan, 'bins' | 'places'> => ({
  lines: linePlanner(scanner, grid, radius)(range(scanner.views)),
  kernel: {
    shares: Float32Array.of(0, 1, 1, 1, 0),
    entriesPerMm: 1 / (2 * scanner.radius + scanner.rings * scanner.ringSpacing),
    entriesPerBin: 1,
  },
  segmentOf: segmentsByPlane(scanner),
})
