import type { DeviceArray } from '../device/array'
import type { Device } from '../device/device'
import type { Warn } from '../errors'
import type { Grid } from '../geometry/grid'
import type { ResultMap } from '../result/result'
import type { Scan } from '../scan/scan'
import type { Schema, Settings, Values } from './settings'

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
  /** The whole volume, where `grid` is only a slab of it. */
  readonly partOf?: Grid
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

/** What lists, help and forms show of a method. */
export interface MethodDescription<S extends Schema = Schema> {
  readonly name: string
  /** For a technician: what it is for, in a few words, and in a sentence or two. */
  readonly title: string
  readonly summary: string
  readonly settings: S
}

export interface Method<S extends Schema = Schema> extends MethodDescription<S> {
  readonly iterative: boolean
  /** It models the spectrum itself, so its data must not be linearised first. */
  readonly polychromatic?: boolean
  /** It uses all of a scan's channels. Any other method is given a scan with just one. */
  readonly spectral?: boolean
  /** Why it cannot run on this scan and what to do, or nothing if it can. */
  refusal?(scan: Scan): string | undefined
  run(problem: Problem, settings: Values<S>): Steps
}

export const defineMethod = <const S extends Schema>(method: Method<S>): Method<S> => method
