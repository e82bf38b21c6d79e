import { UsageError } from '../../base/errors'
import { sameName } from '../../base/names'
import type { Schema, Values } from '../../base/settings'
import type { Log } from '../../corrections/correction'
import type { Problem, Steps, Notes } from '../../data/problem'
import type { ImageSeries } from '../../data/scan/image-series'
import type { Scan } from '../../data/scan/scan'
import { Device } from '../../device/device'
import type { Beam } from '../../physics/beam'

/** What lists, help and forms show of a method. */
export interface MethodDescription<S extends Schema = Schema> {
  readonly name: string
  /** For a technician: what it is for, in a few words, and in a sentence or two. */
  readonly title: string
  readonly summary: string
  readonly settings: S
}

/** A scanner's CT series, for a method that corrects its images as they are. */
export interface ImageProblem extends Notes, Log {
  readonly device: Device
  /** In HU. */
  readonly series: ImageSeries
  /** The tube that made them, if it is known. */
  readonly beam?: Beam
}

/** Corrects runs of slices, which may come in any order. */
export interface SliceCorrector {
  readonly slicesAtOnce: number
  /** Changes a copy of `count` slices from `first` on, in place. */
  correct(hu: Float32Array, first: number, count: number): Promise<void>
  /** Says what was done, once every slice is. */
  finish?(): void
  /** What it has measured in the slices so far, for its method to `conclude` from. */
  readonly findings?: readonly number[]
}

/** Another method that suits a scan better, and a sentence that says why. */
export interface HandOver {
  readonly method: Method
  readonly reason: string
}

export interface Method<S extends Schema = Schema> extends MethodDescription<S> {
  readonly iterative: boolean
  /** It models the spectrum itself, so its data must not be linearised first. */
  readonly polychromatic?: boolean
  /** Though polychromatic, it takes a problem with an `overview`, and allows for the region's surroundings itself. */
  takesOverview?(settings: Values<S>): boolean
  /** It uses all of a scan's channels. Any other method is given a scan with just one. */
  readonly spectral?: boolean
  /** Corrections that are a part of the method, so that they are no settings of it. */
  readonly implies?: Readonly<Record<string, true>>
  /** Settings that mean nothing to `forImages`. */
  readonly rawOnly?: readonly string[]
  /** Why it cannot run on this scan and what to do, or nothing if it can. */
  refusal?(scan: Scan): string | undefined
  /** For one that models the spectrum: water's value in the image that it shows while it runs, if that is attenuation. */
  waterInImage?(scan: Scan): number
  /** Slices of a series that `forImages` should see besides the one that it previews, since it measures in them. */
  readonly previewSlices?: number
  /** Whether `forImages` has work to do in a slice, if it passes over some. The forecast counts them. */
  worksOn?(hu: Float32Array, source: Pick<ImageProblem, 'series' | 'beam'>, settings: Values<S>): boolean
  /** `run` ends with a step for each slice, and holds the arrays of that step for only one of them. */
  readonly bySlice?: boolean
  /** Called first, with the whole scan. */
  handOver?(problem: Omit<Problem, 'grid'>, settings: Values<S>): Promise<HandOver | undefined>
  run(problem: Problem, settings: Values<S>): Steps
  /** Without this, a scanner's images are projected again and given to `run`. */
  forImages?(problem: ImageProblem, settings: Values<S>): SliceCorrector | Steps<SliceCorrector>
  /** Says what was done, from the findings in all of a series' slices, which several parts of a job may have made. */
  conclude?(findings: readonly number[], settings: Values<S>, log: Log): void
}

export const defineMethod = <const S extends Schema>(method: Method<S>): Method<S> => method

/** `scope` reads as in "There is no method "x" for PET". */
export function methodNamed<M extends Pick<MethodDescription, 'name'>>(
  methods: readonly M[],
  name: string,
  scope = '',
): M {
  const method = methods.find((candidate) => sameName(candidate.name, name))
  if (method) return method
  const names = methods.map((known) => known.name).join(', ')
  throw new UsageError(`There is no method "${name}"${scope}. The methods${scope} are ${names}.`)
}
