import type { Warn } from '../base/errors'
import type { Settings } from '../base/settings'
import type { DeviceArray } from '../device/array'
import type { Device } from '../device/device'
import type { Geometry } from '../geometry/geometry'
import type { Grid } from '../geometry/grid'
import type { ResultMap } from './result/result'
import type { Scan } from './scan/scan'

/** What a method says of its run, for the report. */
export interface Notes {
  readonly warn: Warn
  /** Records the values chosen for automatic settings. */
  chose(settings: Settings): void
}

export interface Problem extends Notes {
  readonly device: Device
  readonly scan: Scan
  /** For an iterative method it holds all that the rays cross; the engine cuts the user's grid from it afterwards. */
  readonly grid: Grid
  /** Where `grid` is only a region of the object: all of that, on coarse voxels and with the detector's columns binned. */
  readonly overview?: Pick<Problem, 'scan' | 'grid' | 'radius'>
  /** The whole volume, where `grid` is only a slab of it. */
  readonly partOf?: Grid
  /** The scanner with all of its rows, where `scan` may have only those that the grid needs. */
  readonly wholeGeometry?: Geometry
  /** Voxels farther than this from the axis take no part, and stay 0. */
  readonly radius: number
  /** The object reaches past the detector's sides, and FBP should extend its rows. */
  readonly truncated?: boolean
}

export interface Progress {
  /** Steps done and planned, of about equal length. */
  readonly done: number
  readonly total: number
  /** Given once for each iteration. */
  readonly cost?: number
  /** The image so far, on the problem's grid. It is read before the method resumes. */
  readonly image?: DeviceArray
}

/** Attenuation is in 1/mm (the engine makes HU), concentration in mg/ml and density in g/ml. */
export interface DeviceMap extends Pick<ResultMap, 'name' | 'quantity' | 'energyWeights'> {
  readonly values: DeviceArray
}

/**
 * Yields after each step, which is where a job reports progress and can be cancelled. Once the user has asked to stop
 * and keep, every `yield` gives true, and a solver returns the image that it has.
 */
export type Steps<Outcome = DeviceMap[]> = AsyncGenerator<Progress, Outcome, boolean | undefined>
