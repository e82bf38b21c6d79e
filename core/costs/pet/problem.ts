import type { Notes } from '../../data/problem'
import type { DeviceArray } from '../../device/array'
import type { Device } from '../../device/device'
import type { Grid, Shape } from '../../geometry/grid'

/**
 * The matrix A of some bins: resolution model, line integrals in mm, attenuation and normalisation. The two calls are
 * exact transposes and leave their input alone. Each adds to `into`, which is a new array unless one is given.
 */
export interface SystemOperator {
  readonly volumeShape: Shape
  readonly projectionShape: Shape
  forward(image: DeviceArray, into?: DeviceArray): DeviceArray
  back(bins: DeviceArray, into?: DeviceArray): DeviceArray
}

/**
 * counts ~ Poisson(A image + background). Every value is finite and at least 0. A bin that measures nothing (a gap, or
 * padding) has a zero row in A, no counts and no background. A bin may have counts although its row misses the grid
 * and its background is 0, so guard every division and logarithm.
 */
export interface EmissionSubset {
  readonly projector: SystemOperator
  readonly counts: DeviceArray
  readonly background: DeviceArray
  /** The back projection of ones. It is exactly 0 in voxels that take no part, as outside the field of view. */
  readonly sensitivity: DeviceArray
  /** `projector` without attenuation and normalisation, and their factors, for a formula that applies them on its way. */
  readonly parts?: { readonly projector: SystemOperator; readonly factors: DeviceArray }
}

/** Some events, each of which is one count of mean `factors` x `projector` image + `background`. */
export interface EventBatch {
  readonly projector: SystemOperator
  readonly factors: DeviceArray
  readonly background: DeviceArray
}

/** A share of a scan's events. Its sensitivity is that share of the whole scan's. */
export interface EventSubset extends Pick<EmissionSubset, 'sensitivity'> {
  /** A batch's arrays last until the next is asked for. */
  batches(): Iterable<EventBatch>
}

/** What EM and its kin work on: they need only the back projection of counts over their mean. */
export type OrderedSubset = EmissionSubset | EventSubset

/** All that the Poisson cost needs of the bins with no counts: their means sum to `sensitivity` · image + `background`. */
export interface EmptyLines {
  readonly sensitivity: DeviceArray
  readonly background: number
}

/** A scan as a list of its bins that hold counts. The sensitivity in `data` is still that of all bins. */
export interface OccupiedLines {
  readonly data: EmissionSubset
  readonly empty: EmptyLines
}

export interface EmissionProblem extends Notes {
  readonly device: Device
  readonly grid: Grid
  /** Angles in the scan: the most subsets that there can be. */
  readonly views: number
  /**
   * The whole scan as interleaved groups of views, in the order to visit them; `subsets(1)` is all of it. Each call
   * prepares the data anew, at the cost of about one iteration, so call it once and keep the result.
   */
  subsets(count: number): Promise<readonly EmissionSubset[] & Disposable>
  /** Likewise for a scan that is better taken event by event. */
  readonly eventSubsets?: (count: number) => Promise<readonly EventSubset[] & Disposable>
  /** From the one subset of `subsets(1)`, whose bins it frees, and the number of those that hold counts. */
  readonly occupiedLines?: (whole: EmissionSubset, length: number) => Promise<OccupiedLines>
  /** With time of flight, the mm of its line over which a count is spread. */
  readonly timeReach?: number
  /** The sums over all bins. */
  readonly totalCounts: number
  readonly totalBackground: number
}
